#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace yeenest {

struct CsvRecord {
  int line = 0;
  std::vector<std::string> cells;

  bool is_blank() const { return std::ranges::all_of(cells, &std::string::empty); }

  /// With its space, so that a spreadsheet's #DIV/0! is never taken for one.
  bool is_comment() const { return cells.front().starts_with("# "); }
};

/// The first records that are not blank, by RFC 4180 but for spaces around cells.
std::vector<CsvRecord> split_csv(const std::string& text, char separator, std::size_t most_records);

/// Quoted where need be, and with an apostrophe before text that a spreadsheet would take for a formula.
/// yeenest_plot/names.py takes that off again.
std::string csv_cell(const std::string& text);

}  // namespace yeenest
