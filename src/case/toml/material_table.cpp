#include "src/case/toml/material_table.hpp"

#include <fmt/format.h>

#include <map>

#include "src/base/constants.hpp"
#include "src/base/diagnostics.hpp"
#include "src/base/limits.hpp"
#include "src/base/text.hpp"
#include "src/case/toml/material_columns.hpp"
#include "src/case/toml/total_rows.hpp"

namespace yeenest {
namespace {

using Kind = MaterialColumn::Kind;
using enum MaterialColumn::Kind;
using Cells = std::vector<std::string>;

/// One column's values, by frequency.
using Curve = std::map<double, double>;

bool is_number(const std::string& cell) {
  const auto written = quantity_in(cell);
  return written && written->unit.empty();
}

/// A row with two numbers or more.
bool is_data(const Cells& cells) {
  return std::ranges::count_if(cells,
                               [](const std::string& cell) { return quantity_in(cell).has_value(); }) >= 2;
}

/// Where spaces part the columns, "wavelength (nm)" is still one heading.
void join_units_to_names(Cells& words) {
  for (std::size_t i = words.size(); i-- > 1;) {
    const bool is_unit = words[i].find_first_of("([") == 0 || (words[i].size() > 1 && unit_named(words[i]));
    if (!is_unit && words[i - 1] != "#") continue;
    words[i - 1] += " " + words[i];
    words.erase(words.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

/// By the separator that finds the most rows. The comma comes after those that go with a decimal comma.
std::vector<CsvRecord> rows_of(const std::string& text) {
  std::vector<CsvRecord> best;
  std::ptrdiff_t most = -1;
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    std::vector<CsvRecord> rows = split_csv(text, separator, limits::list_points + 1);
    for (CsvRecord& row : rows) {
      if (separator != ' ') continue;
      std::erase(row.cells, "");
      // "0.5, 1.2" is parted by its comma.
      if (row.cells.front().ends_with(',')) row.cells.resize(1);
      if (!is_data(row.cells)) join_units_to_names(row.cells);
    }
    const std::ptrdiff_t count = std::ranges::count_if(rows, is_data, &CsvRecord::cells);
    if (count > most || most == 0) std::tie(best, most) = std::pair(std::move(rows), count);
  }
  return best;
}

/// Straight between its values.
double value_at(const Curve& curve, double frequency) {
  const auto above = curve.lower_bound(frequency);
  if (above->first == frequency) return above->second;
  const auto below = std::prev(above);
  return std::lerp(below->second, above->second, (frequency - below->first) / (above->first - below->first));
}

class MaterialReader {
 public:
  MaterialReader(std::string file, const MaterialTableForm& form) : file_(std::move(file)), form_(form) {}

  std::vector<Measurement> read(const std::string& text) {
    try {
      const std::vector<CsvRecord> rows = rows_of(text);
      if (std::ssize(rows) > limits::list_points)
        fail(fmt::format("the limit is {} rows", limits::list_points));
      if (!form_.columns.empty() && !take_header(form_.columns))
        fail("`columns` must name a wavelength or a frequency, and n or a permittivity");
      for (const CsvRecord& row : rows) {
        line_ = row.line;
        read_row(row);
      }
      line_ = 1;
      return measurements();
    } catch (const std::invalid_argument& error) {
      fail(error.what());
    }
  }

 private:
  [[noreturn]] void fail(const std::string& text, Code code = Code{"unreadable_file"}) const {
    throw input_error(code, fmt::format("{}:{}: {}", file_, line_, text));
  }

  static std::string cell(const Cells& cells, std::size_t index) {
    return index < cells.size() ? cells[index] : "";
  }

  void read_row(const CsvRecord& row) {
    const Cells& cells = row.cells;
    const bool is_remark = cells.front().starts_with("# ") || cells.front() == "#";
    if (columns_.empty()) {
      if (!take_header(cells) && is_data(cells) && !is_remark && first_unread_ == 0) first_unread_ = row.line;
      return;
    }
    if (!is_remark && quantity_in(cell(cells, abscissa_))) return take_values(cells);
    if (form_.columns.empty() && take_header(cells)) return;
    if (is_remark) return;
    if (!has_values_) {
      if (form_.columns.empty() && take_units(cells)) return;
      // With `columns`, whatever stands above the numbers is a title.
      if (!form_.columns.empty() && std::ranges::none_of(cells, is_number)) return;
    }
    if (has_values_ && !note_) note_ = row;
    // A note below the table does no harm, but a row that has lost its wavelength does.
    if (std::ranges::any_of(cells, is_number))
      fail(fmt::format("column '{}' needs a number, and has '{}'", printable(columns_[abscissa_].heading),
                       printable(cell(cells, abscissa_))));
  }

  bool take_header(const Cells& cells) {
    if (is_data(cells)) return false;
    std::vector<MaterialColumn> columns;
    std::optional<std::string> flaw;
    for (const std::string& heading : cells) {
      try {
        columns.emplace_back(heading);
      } catch (const std::invalid_argument& error) {
        flaw = fmt::format("column '{}': {}", printable(heading), error.what());
        columns.emplace_back("");
      }
    }
    const auto is_value = [](const MaterialColumn& column) {
      return !column.is_abscissa() && column.kind != other;
    };
    if (std::ranges::none_of(columns, is_value)) return false;
    // Of several, one with its unit.
    auto abscissa = std::ranges::find_if(columns, [](const auto& column) { return column.unit_size > 0; });
    if (abscissa == columns.end()) abscissa = std::ranges::find_if(columns, &MaterialColumn::is_abscissa);
    if (abscissa == columns.end() && flaw) fail(*flaw);
    if (abscissa == columns.end()) return false;
    for (const MaterialColumn& column : columns) {
      if (is_value(column) && std::ranges::count(columns, column.kind, &MaterialColumn::kind) > 1)
        fail(fmt::format("two columns mean '{}'; name one of them \"-\" in `columns`",
                         printable(column.heading)));
    }
    abscissa_ = abscissa - columns.begin();
    columns_ = std::move(columns);
    has_values_ = false;
    note_.reset();
    return true;
  }

  /// A row of units may stand below the header.
  bool take_units(const Cells& cells) {
    const std::string unit = cell(cells, abscissa_);
    if (std::ranges::any_of(cells, is_number) || unit.find_first_not_of("-=: ") == std::string::npos)
      return false;
    columns_[abscissa_].set_unit(unit);
    return true;
  }

  double frequency_of(const std::string& text) const {
    MaterialColumn column = columns_[abscissa_];
    const WrittenQuantity written = quantity_in(text).value();
    if (!written.unit.empty()) column.set_unit(written.unit);
    if (column.unit_size == 0)
      fail(
          fmt::format("column '{}' has no unit; give it in the header, as in \"wavelength (nm)\" or "
                      "\"energy (eV)\", or in `columns`",
                      printable(column.heading)));
    const double size = written.number * column.unit_size;
    const double hertz = column.kind == wavelength ? c0 / size : size;
    if (hertz < 1e-9 || hertz > 1e24)
      fail(fmt::format("column '{}' must be positive, and from 1e-9 Hz to 1e24 Hz, and has '{}'",
                       printable(column.heading), printable(text)));
    return hertz;
  }

  void take_values(const Cells& cells) {
    if (note_) {
      line_ = note_->line;
      fail(
          fmt::format("'{}' stands between rows of numbers, and is not read as a header; if it is a remark, "
                      "start it with \"# \"",
                      printable(fmt::to_string(fmt::join(note_->cells, ", ")))));
    }
    has_values_ = true;
    for (std::size_t index = columns_.size(); index < cells.size(); ++index) {
      if (is_number(cells[index]))
        fail(fmt::format(
            "the row has {} cells and the header {}; with decimal commas, separate columns by semicolons",
            cells.size(), columns_.size()));
    }
    const double hertz = frequency_of(cells[abscissa_]);
    for (std::size_t index = 0; index < columns_.size(); ++index) {
      const MaterialColumn& column = columns_[index];
      const std::string text = cell(cells, index);
      // The first may count the rows, as pandas writes it.
      const bool is_meant_as_spare = column.heading == "-" || (column.heading.empty() && index == 0);
      if (column.kind == other && is_number(text) && !is_meant_as_spare) unknown_ = column.heading;
      if (column.kind == other || column.is_abscissa()) continue;
      if (!is_number(text))
        fail(fmt::format("column '{}' needs a number, and has '{}'", printable(column.heading),
                         printable(text)));
      const double value = checked(column, quantity_in(text).value().number);
      // Where two measurements meet, tables list a wavelength twice. More than a seam is a mistake.
      const auto [place, is_new] = curves_[column.kind].emplace(hertz, value);
      if (!is_new && std::abs(place->second - value) > 0.05 * std::max(std::abs(value), 0.1))
        fail(fmt::format("'{}' is in the table twice, with other values of '{}'; keep one",
                         printable(cells[abscissa_]), printable(column.heading)));
    }
  }

  /// With loss as a positive number.
  double checked(const MaterialColumn& column, double value) const {
    const std::string name = printable(column.heading);
    if (std::abs(value) > (column.kind == n || column.kind == k ? 1e6 : 1e12))
      fail(fmt::format("'{}' is {}, which makes a permittivity above the limit of 1e12", name, value));
    if (column.kind == real) return value;
    if (column.kind == n) {
      if (value < 0)
        fail(fmt::format("'{}' is {}, and a permittivity alone gives no negative index", name, value));
      return value;
    }
    const bool is_negative = form_.has_negative_loss && column.kind != tangent && !column.is_negated;
    if (is_negative ? value <= 0 : value >= 0) return std::abs(value);
    fail(fmt::format("'{}' is {}, which means gain, and a medium with gain is not dissipative. If this table "
                     "writes loss as a {} number, {}; if it is noise, make it 0",
                     name, value, is_negative ? "positive" : "negative",
                     is_negative ? "remove `loss_sign`"
                                 : R"(write table = { file = "...", loss_sign = "negative" })"),
         Code{"active_medium"});
  }

  std::vector<Measurement> measurements() {
    if (columns_.empty()) {
      line_ = std::max(first_unread_, 1);
      fail(
          "no header names a wavelength or a frequency, and n or a permittivity. Add one such as "
          "\"wavelength "
          "(nm), n, k\" or \"frequency (GHz), eps', eps''\", or give those headings in `columns`");
    }
    if (first_unread_ > 0 && curves_.empty()) fail("the header must stand above the numbers");
    const bool is_index = curves_.contains(n) && (curves_.contains(k) || !curves_.contains(real));
    if (!is_index && !curves_.contains(real))
      fail(curves_.empty() ? "there are no rows below the header"
                           : "the table has a loss, but no n and no permittivity");
    const Kind loss = is_index ? k : curves_.contains(imaginary) ? imaginary : tangent;
    if (!curves_.contains(loss)) {
      if (curves_.contains(k) || curves_.contains(imaginary) || curves_.contains(tangent))
        fail("n goes with k, and a permittivity with its imaginary part or its loss tangent");
      if (unknown_)
        fail(
            fmt::format("column '{}' may be the loss, and its heading is not known. Head it k, eps'' or tan "
                        "delta, or name it \"-\" in `columns` to leave it out",
                        printable(*unknown_)));
    }
    const Curve& first = curves_.at(is_index ? n : real);
    const Curve none{{0, 0}, {1e99, 0}};
    const Curve& second = curves_.contains(loss) ? curves_.at(loss) : none;
    const double low = std::max(first.begin()->first, second.begin()->first);
    const double high = std::min(first.rbegin()->first, second.rbegin()->first);
    std::vector<Measurement> found;
    for (const auto& entry : united(first, second)) {
      if (entry.first < low || entry.first > high) continue;
      const double a = value_at(first, entry.first);
      const double b = value_at(second, entry.first);
      found.push_back({entry.first, is_index ? std::complex(a * a - b * b, -2 * a * b)
                                             : std::complex(a, loss == tangent ? -std::abs(a) * b : -b)});
    }
    if (found.size() < 2)
      fail(
          "a table needs two wavelengths or frequencies that have all their values; for one, give the "
          "`permittivity` and a `loss_tangent`");
    return found;
  }

  static Curve united(Curve first, const Curve& second) {
    first.insert(second.begin(), second.end());
    return first;
  }

  std::string file_;
  const MaterialTableForm& form_;
  int line_ = 1;
  int first_unread_ = 0;                 // the first line of numbers above any header
  std::vector<MaterialColumn> columns_;  // of this block
  std::size_t abscissa_ = 0;
  bool has_values_ = false;
  std::optional<CsvRecord> note_;  // text below this block's numbers, after which they could mean anything
  std::optional<std::string> unknown_;  // the heading of a column of numbers that is not read
  std::map<Kind, Curve> curves_;
};

}  // namespace

std::vector<Measurement> parse_material_table(const std::string& text, const std::string& file,
                                              const MaterialTableForm& form) {
  return MaterialReader(file, form).read(text);
}

}  // namespace yeenest
