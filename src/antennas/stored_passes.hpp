#pragma once

#include "src/antennas/pattern.hpp"
#include "src/antennas/port_waves.hpp"
#include "src/output/hdf5_file.hpp"

namespace yeenest {

/// Adds to a pass's patterns what is needed to combine them with those of others: the field on the whole
/// sphere, and the waves at the ports.
class PassStore {
 public:
  /// Collective. `rings` are those of the sphere at each frequency, and `group` is as "/far_field".
  PassStore(Hdf5File& file, const std::string& group, const PatternLayout& layout, std::vector<int> rings,
            std::size_t ports);

  /// For the root.
  void write(std::size_t frequency, const SpherePattern& sphere, const PortWaves& waves);

 private:
  Hdf5File& file_;
  std::string group_;
  std::vector<int> rings_;
};

/// Reads those passes back, a pattern at a time. For one rank; throws RunError.
class StoredPasses {
 public:
  static bool are_in(const Hdf5File& file);

  /// `driven` has the numbers of the ports that any pass drove.
  StoredPasses(Hdf5File& file, std::vector<int> driven);

  const PatternLayout& layout() const { return layout_; }
  const std::vector<int>& driven() const { return driven_; }
  std::size_t ports() const { return ports_; }
  std::size_t count() const { return groups_.size(); }

  PortWaves waves(std::size_t pass, std::size_t frequency) const;
  SpherePattern sphere(std::size_t pass, std::size_t frequency) const;

  /// Without the powers at the ports.
  Pattern pattern(std::size_t pass, std::size_t frequency) const;

 private:
  std::vector<std::complex<double>> read(const std::string& name, std::size_t frequency,
                                         const Shape& shape) const;

  Hdf5File& file_;
  std::vector<int> driven_;
  std::vector<std::string> groups_;
  PatternLayout layout_;
  std::vector<int> rings_;
  std::size_t ports_ = 0;
};

}  // namespace yeenest
