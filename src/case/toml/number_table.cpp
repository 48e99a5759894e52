#include "src/case/toml/number_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <tuple>

#include "src/base/csv.hpp"
#include "src/base/diagnostics.hpp"
#include "src/base/limits.hpp"
#include "src/base/text.hpp"
#include "src/case/toml/total_rows.hpp"

namespace yeenest {
namespace {

bool is_header(const CsvRecord& record) {
  return std::ranges::count_if(record.cells, [](const std::string& cell) {
           const Heading heading(cell);
           return heading.axis() || heading.position_in_name();
         }) >= 2;
}

/// Or a spreadsheet's error in place of one.
bool is_bare_number(const std::string& cell) {
  const auto written = quantity_in(cell);
  return (written && written->unit.empty()) || (cell.starts_with('#') && cell.ends_with('!')) ||
         cell == "#N/A" || cell == "#NAME?";
}

/// A column while it is read.
struct Column {
  Heading heading;
  std::size_t index = 0;
  bool is_plain = false;  ///< it has a bare number, under a heading that can only be a name
  std::string flaw = {};
  std::vector<double> values = {};
};

/// Such as 1,234, which may as well be a whole number.
bool may_be_grouped(const std::string& cell, char mark) {
  const std::size_t digits = cell.find_first_not_of("+-");
  const std::size_t at = cell.find(mark);
  return at != std::string::npos && at > digits && at - digits <= 3 && cell[digits] != '0' &&
         std::min(cell.find_first_not_of("0123456789eE", at + 1), cell.size()) == at + 4 &&
         cell.find_first_of("eE", at) > at + 3;
}

class TableReader {
 public:
  TableReader(const std::string& text, std::string file) : file_(std::move(file)) {
    constexpr std::size_t most_title_rows = 100;
    for (const char separator : {',', ';', '\t', '|'}) {
      const std::vector<CsvRecord> top = split_csv(text, separator, most_title_rows);
      const auto header = std::ranges::find_if(top, is_header);
      if (header == top.end()) continue;
      separator_ = separator;
      header_ = *header;
      records_ = split_csv(text, separator, limits::items + most_title_rows + 1);
      records_.erase(records_.begin(), records_.begin() + (header - top.begin()) + 1);
      std::erase_if(records_, std::mem_fn(&CsvRecord::is_comment));
      return;
    }
    fail(1,
         "no header row names at least two of the columns x, y and z; add one, and separate columns by "
         "commas, semicolons or tabs");
  }

  NumberTable read() {
    if (std::ssize(records_) > limits::items)
      fail(records_[limits::items].line,
           fmt::format("this is row {}; the limit is {} rows", limits::items + 1, limits::items));
    read_units_row();
    table_.totals = remove_total_rows(records_);
    if (records_.empty()) fail(header_.line, "there are no rows below the header");
    for (CsvRecord& record : records_) {
      while (record.cells.size() > header_.cells.size() && record.cells.back().empty())
        record.cells.pop_back();
      if (record.cells.size() > header_.cells.size()) {
        fail(
            record.line,
            fmt::format(
                "the row has {} cells and the header {}; with decimal commas, separate columns by semicolons",
                record.cells.size(), header_.cells.size()));
      }
      table_.rows.push_back({record.line, {}});
    }
    std::vector<Column> columns = named_columns();
    settle_namesakes(columns);
    for (Column& column : columns) {
      if (column.flaw.empty()) read_values(column);
      column.flaw.empty() ? take(column) : leave_out(column);
    }
    check_decimal_marks();
    return table_;
  }

 private:
  std::string at_line(int line, const std::string& text) const {
    return fmt::format("{}:{}: {}", file_, line, text);
  }

  [[noreturn]] void fail(int line, const std::string& text) const {
    throw input_error(Code{"unreadable_file"}, at_line(line, text));
  }

  static std::string cell(const CsvRecord& record, std::size_t index) {
    return index < record.cells.size() ? record.cells[index] : "";
  }

  /// A row of units may stand below the header.
  void read_units_row() {
    if (records_.empty() || records_.front().cells.size() > header_.cells.size()) return;
    std::vector<std::string> units = records_.front().cells;
    bool has_length = false;
    for (std::size_t index = 0; index < units.size(); ++index) {
      if (split_quantity(units[index])) return;
      if (units[index] == "-") units[index].clear();
      std::erase_if(units[index], [](char letter) {
        return std::string_view("()[]").find(letter) != std::string_view::npos;
      });
      const Heading heading(header_.cells[index]);
      if (!heading.unit.empty() && !units[index].empty() && heading.unit != units[index]) return;
      has_length = has_length || (heading.axis() && unit_named(units[index]));
    }
    if (!has_length) return;
    for (std::size_t index = 0; index < units.size(); ++index) {
      const Heading heading(header_.cells[index]);
      if (!units[index].empty() && !heading.name.empty() && heading.unit.empty())
        header_.cells[index] = fmt::format("{} ({})", heading.name, units[index]);
    }
    records_.erase(records_.begin());
  }

  std::vector<Column> named_columns() const {
    std::vector<Column> columns;
    for (std::size_t index = 0; index < header_.cells.size(); ++index) {
      const Heading heading(header_.cells[index]);
      const bool has_number = std::ranges::any_of(
          records_, [&](const CsvRecord& record) { return is_bare_number(cell(record, index)); });
      // The first may count the rows, as pandas writes it.
      if (heading.text.empty() && index > 0 && has_number)
        fail(header_.line, fmt::format("column {} has numbers and no name", index + 1));
      if (heading.text.empty()) continue;
      Column& column =
          columns.emplace_back(Column{heading, index, has_number && !heading.has_bracketless_unit});
      if (heading.name.empty()) column.flaw = "a name for formulas has only the letters a to z, digits and _";
    }
    return columns;
  }

  /// A plain column goes before another of its name, such as one of remarks. Two plain ones are a flaw.
  void settle_namesakes(std::vector<Column>& columns) const {
    std::map<std::string, Column*> owners;
    for (const bool is_plain : {true, false}) {
      for (Column& column : columns) {
        if (column.is_plain != is_plain || column.heading.name.empty()) continue;
        Column* owner = owners.emplace(column.heading.name, &column).first->second;
        if (owner == &column) continue;
        column.flaw = at_line(header_.line, fmt::format("two columns are named '{}'", column.heading.name));
        if (is_plain || !owner->is_plain) owner->flaw = column.flaw;
        column.heading.name.clear();
      }
    }
  }

  /// In the unit of the heading, or else of the first cell that has one.
  void read_values(Column& column) const {
    std::string& unit = column.heading.unit;
    const auto flaw = [&](int line, const std::string& text) {
      column.flaw = at_line(line, fmt::format("column '{}' {}", column.heading.name, text));
    };
    std::optional<UnitMeaning> meaning = unit_named(unit);
    if (!unit.empty() && !meaning)
      return flaw(
          header_.line,
          fmt::format("has the unknown unit '{}'; convert it to one such as mm or deg, or to bare numbers",
                      printable(unit)));
    const bool has_common_unit = meaning.has_value();
    const CsvRecord* bare = nullptr;
    for (const CsvRecord& record : records_) {
      const std::string text = cell(record, column.index);
      const auto written = quantity_in(text);
      if (!written)
        return flaw(record.line, fmt::format("needs a number, with no thousands separator, and has '{}'",
                                             printable(text)));
      const auto own = written->unit.empty() ? std::nullopt : unit_named(written->unit);
      if (own && !meaning) std::tie(unit, meaning) = std::pair(written->unit, own);
      if (own && own->kind != meaning->kind)
        return flaw(record.line, fmt::format("is in {}, and has '{}'", printable(unit), printable(text)));
      if (!own && written->number != 0 && bare == nullptr) bare = &record;
      column.values.push_back(own ? written->number * (own->size / meaning->size) : written->number);
    }
    if (meaning && !has_common_unit && bare != nullptr) {
      flaw(bare->line, fmt::format("has units in its cells, but none in '{}'; give each cell one, or the "
                                   "header the unit of the bare numbers",
                                   printable(cell(*bare, column.index))));
    } else if (meaning && meaning->kind != Quantity::length && meaning->kind != Quantity::angle &&
               (column.heading.axis() || column.heading.position_in_name())) {
      flaw(header_.line, fmt::format("is a position, and its unit '{}' is no length", printable(unit)));
    }
  }

  void take(const Column& column) {
    table_.columns.push_back(column.heading);
    for (std::size_t row = 0; row < records_.size(); ++row) {
      table_.rows[row].values.push_back(column.values[row]);
      const std::string text = without_full_width(cell(records_[row], column.index));
      for (const char mark : {',', '.'}) {
        if (text.find(mark) != std::string::npos)
          (may_be_grouped(text, mark) ? doubtful_ : certain_).try_emplace(mark, records_[row].line, text);
      }
    }
  }

  void leave_out(const Column& column) {
    if (column.heading.axis()) throw input_error(Code{"unreadable_file"}, column.flaw);
    table_.left_out.push_back({column.heading, column.flaw, !column.is_plain});
  }

  /// One file has one decimal mark. Where only numbers like 1,234 have it, the separator must vouch for it.
  void check_decimal_marks() const {
    for (const auto& [mark, example] : doubtful_) {
      const bool is_usual = separator_ == ';' ? mark == ',' : mark == '.';
      if (certain_.contains(mark) || (is_usual && certain_.empty() && doubtful_.size() == 1)) continue;
      fail(example.first,
           fmt::format(
               "'{}' may have a decimal mark or a thousands separator; use one decimal mark, and no grouping",
               example.second));
    }
  }

  std::string file_;
  char separator_ = ',';
  CsvRecord header_;
  std::vector<CsvRecord> records_;
  NumberTable table_;
  std::map<char, std::pair<int, std::string>> certain_;
  std::map<char, std::pair<int, std::string>> doubtful_;
};

}  // namespace

NumberTable parse_table(const std::string& text, const std::string& file) {
  return TableReader(text, file).read();
}

}  // namespace yeenest
