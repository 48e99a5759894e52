#include "src/case/toml/sample_table.hpp"

#include <fmt/format.h>

#include "src/base/diagnostics.hpp"
#include "src/base/limits.hpp"
#include "src/base/text.hpp"
#include "src/case/toml/table_heading.hpp"
#include "src/case/toml/total_rows.hpp"

namespace yeenest {
namespace {

constexpr std::size_t most_title_rows = 100;

bool starts_with_number(const CsvRecord& row) { return split_quantity(row.cells.front()).has_value(); }

/// With no empty cells where spaces align the columns, or where a separator ends the row.
std::vector<CsvRecord> rows_of(const std::string& text, char separator, std::size_t most) {
  std::vector<CsvRecord> rows = split_csv(text, separator, most);
  for (CsvRecord& row : rows) {
    while (row.cells.back().empty()) row.cells.pop_back();
    if (separator != ' ') continue;
    std::erase(row.cells, "");
    // A heading may have spaces of its own.
    if (!starts_with_number(row)) row.cells = {fmt::to_string(fmt::join(row.cells, " "))};
  }
  return rows;
}

/// The comma comes after those that go with a decimal comma.
char separator_of(const std::string& text) {
  for (const char separator : {';', '\t', ','}) {
    const std::vector<CsvRecord> top = rows_of(text, separator, most_title_rows + 1);
    const auto first = std::ranges::find_if(top, starts_with_number);
    if (first != top.end() && first->cells.size() > 1) return separator;
  }
  return ' ';
}

/// From "time (ns)", "time [ns]", "time/ns" or "time_ns"; or else the second.
double unit_of_time(const std::string& cell) {
  const Heading heading(cell);
  const std::string ending = heading.text.substr(heading.text.find_last_of("/_ ") + 1);
  if (const auto unit = unit_named(ending); unit && unit->kind == Quantity::time) return unit->size;
  return heading.unit.empty() ? 1 : unit_size(heading.unit, Quantity::time);
}

std::array<double, 2> sample_in(const CsvRecord& row, double time_unit) {
  if (row.cells.size() != 2)
    throw std::invalid_argument(
        fmt::format("a row needs two cells, a time and a value, and this has {}", row.cells.size()));
  const auto value = quantity_in(row.cells[1]);
  if (!value || !value->unit.empty())
    throw std::invalid_argument(fmt::format("the value '{}' is not a bare number", printable(row.cells[1])));
  std::string time = row.cells[0];
  std::ranges::replace(time, ',', '.');
  return {parse_quantity(time, Quantity::time, time_unit), value->number};
}

}  // namespace

std::vector<std::array<double, 2>> parse_samples(const std::string& text, const std::string& file) {
  // One row over the limit is enough for the check of the key to refuse it.
  const std::vector<CsvRecord> rows =
      rows_of(text, separator_of(text), most_title_rows + limits::list_points + 1);
  std::vector<std::array<double, 2>> samples;
  double time_unit = 1;
  int line = 1;
  try {
    const auto first = std::ranges::find_if(rows, starts_with_number);
    if (first == rows.end()) throw std::invalid_argument("no row starts with a time");
    if (first != rows.begin()) {
      line = (first - 1)->line;
      time_unit = unit_of_time((first - 1)->cells.front());
    }
    for (auto row = first; row != rows.end(); ++row) {
      line = row->line;
      if (!row->is_comment()) samples.push_back(sample_in(*row, time_unit));
    }
  } catch (const std::invalid_argument& error) {
    throw input_error(Code{"unreadable_file"}, fmt::format("{}:{}: {}", file, line, error.what()));
  }
  return samples;
}

}  // namespace yeenest
