#pragma once

#include "src/case/variations.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// The text of sweep.csv: a row for each point, quantity and frequency.
class SweepTable {
 public:
  explicit SweepTable(const std::vector<Variation>& variations);

  /// Whether a case records anything that would go in.
  static bool has_rows_for(const Case& model);

  /// Adds the S-parameters, active reflections and probe spectra of a finished run. Throws RunError.
  void add_point(const std::vector<std::string>& values, const Case& model,
                 const std::filesystem::path& output);

  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

}  // namespace yeenest
