#pragma once

#include "src/antennas/pattern.hpp"
#include "src/output/hdf5_file.hpp"
#include "yeenest/figures.hpp"

namespace yeenest {

/// Writes the patterns of one group of the results, with all that follows from their fields. It takes one
/// frequency at a time, and keeps none.
class PatternWriter {
 public:
  /// Collective. `group` is as "/far_field".
  PatternWriter(Hdf5File& file, std::string group, const PatternLayout& layout);

  /// For the root.
  std::optional<PatternFigures> write(std::size_t frequency, const Pattern& pattern);

 private:
  Hdf5File& file_;
  std::string group_;
  const PatternLayout& layout_;
};

}  // namespace yeenest
