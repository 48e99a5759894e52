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

/// Where spaces part the columns, "time (ns)" and "time ns" are still one heading each.
void join_units_to_names(std::vector<std::string>& words) {
  for (std::size_t i = words.size(); i-- > 1;) {
    const auto unit = unit_named(words[i]);
    const bool is_unit = words[i].find_first_of("([") == 0 || (unit && unit->kind == Quantity::time);
    if (!is_unit && words[i - 1] != "#" && !words[i].starts_with("in ") && !words[i].starts_with("/"))
      continue;
    words[i - 1] += " " + words[i];
    words.erase(words.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

/// Without empty cells.
std::vector<CsvRecord> rows_of(const std::string& text, char separator, std::size_t most) {
  std::vector<CsvRecord> rows = split_csv(text, separator, most);
  for (CsvRecord& row : rows) {
    std::erase(row.cells, "");
    if (separator == ' ' && !starts_with_number(row)) join_units_to_names(row.cells);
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

/// From "time (ns)", "time [ns]", "time/ns" or "time_ns".
std::optional<double> unit_of_time(const std::string& cell) {
  const Heading heading(cell);
  const std::string ending = heading.text.substr(heading.text.find_last_of("/_ ") + 1);
  if (const auto unit = unit_named(ending); unit && unit->kind == Quantity::time) return unit->size;
  return heading.unit.empty() ? std::nullopt : std::optional(unit_size(heading.unit, Quantity::time));
}

bool names_time(const std::string& cell) {
  const std::string name = keyword(Heading(cell).text);
  return name.starts_with("time") || name.substr(0, name.find_first_of(" ([/_")) == "t";
}

/// What the header says, or a row of units under it.
struct Layout {
  std::size_t time_column = 0;
  double time_unit = 1;

  void read(const CsvRecord& row) {
    const auto is_time = [&](std::size_t column) {
      return column < row.cells.size() && names_time(row.cells[column]);
    };
    if (is_time(0) != is_time(1)) time_column = is_time(0) ? 0 : 1;
    if (time_column < row.cells.size()) time_unit = unit_of_time(row.cells[time_column]).value_or(time_unit);
  }
};

std::array<double, 2> sample_in(const CsvRecord& row, const Layout& layout) {
  if (row.cells.size() != 2)
    throw std::invalid_argument(
        fmt::format("a row needs two cells, a time and a value, and this has {}", row.cells.size()));
  const std::string& written = row.cells[1 - layout.time_column];
  const auto value = quantity_in(written);
  if (!value || !value->unit.empty())
    throw std::invalid_argument(fmt::format("the value '{}' is not a bare number", printable(written)));
  std::string time = row.cells[layout.time_column];
  std::ranges::replace(time, ',', '.');
  return {parse_quantity(time, Quantity::time, layout.time_unit), value->number};
}

/// It would pass for a header, and be lost.
bool is_damaged_sample(const CsvRecord& row) {
  const bool is_error_mark =
      row.cells.front().starts_with('#') && row.cells.front().find(' ') == std::string::npos;
  return row.cells.size() == 2 && quantity_in(row.cells[1]) && (is_error_mark || !row.is_comment());
}

}  // namespace

std::vector<std::array<double, 2>> parse_samples(const std::string& text, const std::string& file) {
  // One row over the limit is enough for the check of the key to refuse it.
  const std::vector<CsvRecord> rows =
      rows_of(text, separator_of(text), most_title_rows + limits::list_points + 1);
  std::vector<std::array<double, 2>> samples;
  int line = 1;
  try {
    const auto first = std::ranges::find_if(rows, starts_with_number);
    if (first == rows.end()) throw std::invalid_argument("no row starts with a time");
    Layout layout;
    for (auto row = first - std::min<std::ptrdiff_t>(2, first - rows.begin()); row != first; ++row) {
      line = row->line;
      if (row + 1 == first && is_damaged_sample(*row))
        throw std::invalid_argument(
            fmt::format("'{}' is not a time; if this row is a title, put a header under it",
                        printable(row->cells.front())));
      // Above the last of them, a row counts only if it names the time.
      if (row + 1 == first || std::ranges::any_of(row->cells, names_time)) layout.read(*row);
    }
    for (auto row = first; row != rows.end(); ++row) {
      line = row->line;
      if (!row->is_comment() || is_damaged_sample(*row)) samples.push_back(sample_in(*row, layout));
    }
  } catch (const std::invalid_argument& error) {
    throw input_error(Code{"unreadable_file"}, fmt::format("{}:{}: {}", file, line, error.what()));
  }
  return samples;
}

}  // namespace yeenest
