#include "src/case/toml/total_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "src/base/text.hpp"

namespace yeenest {
namespace {

using Words = std::set<std::u32string, std::less<>>;

/// No element has such a label.
const Words& total_words() {
  static const Words words{U"total",  U"totals", U"subtotal",       U"grand total", U"totale",
                           U"totaal", U"gesamt", U"gesamtergebnis", U"итого",       U"всего",
                           U"合计",   U"合計",   U"总计",           U"總計",        U"합계"};
  return words;
}

/// An element may have these, as the sum port of an antenna does, so the numbers must bear them out.
const Words& statistic_words() {
  static const Words words{U"sum",     U"summe",   U"somme", U"suma",       U"somma",   U"сумма",   U"σ",
                           U"average", U"avg",     U"mean",  U"mittelwert", U"moyenne", U"среднее", U"平均",
                           U"min",     U"minimum", U"max",   U"maximum",    U"count"};
  return words;
}

struct Label {
  std::string text;
  bool is_certain = false;
};

std::optional<Label> label_of(const CsvRecord& record) {
  std::optional<Label> label;
  for (const std::string& cell : record.cells) {
    if (cell.empty() || cell.find_first_of("+-.0123456789") == 0) continue;
    const std::u32string words = without_case(trimmed(std::string_view(cell).substr(0, cell.find(':'))));
    if (total_words().contains(words)) return Label{cell, true};
    for (const std::u32string& word :
         {words.substr(0, words.find(' ')), words.substr(words.rfind(' ') + 1)}) {
      if (total_words().contains(word) || statistic_words().contains(word)) label = Label{cell};
    }
  }
  return label;
}

struct Statistics {
  double count = 0;
  double sum = 0;
  double least = HUGE_VAL;
  double most = -HUGE_VAL;

  void add(double value) {
    ++count;
    sum += value;
    least = std::min(least, value);
    most = std::max(most, value);
  }

  /// A spreadsheet saves numbers as it shows them, rounded.
  bool is_near(double value, double statistic) const {
    return std::abs(value - statistic) <= 0.005 * std::max(std::abs(least), std::abs(most));
  }
};

/// Of each column, over the rows that were added.
class Totals {
 public:
  void add(const CsvRecord& record) {
    columns_.resize(std::max(columns_.size(), record.cells.size()));
    for (std::size_t i = 0; i < record.cells.size(); ++i) {
      if (const auto cell = quantity_in(record.cells[i])) columns_[i].add(cell->number);
    }
  }

  /// Whether each number of the row is that statistic of its column.
  template <class Statistic>
  bool are_in(const CsvRecord& record, Statistic statistic) const {
    for (std::size_t i = 0; i < std::min(record.cells.size(), columns_.size()); ++i) {
      const auto cell = quantity_in(record.cells[i]);
      if (cell && (columns_[i].count < 2 || !columns_[i].is_near(cell->number, statistic(columns_[i]))))
        return false;
    }
    return !columns_.empty();
  }

  bool are_summed_in(const CsvRecord& record) const {
    return are_in(record, [](const Statistics& column) { return column.sum; });
  }

  bool are_described_by(const CsvRecord& record) const {
    return are_summed_in(record) ||
           are_in(record, [](const Statistics& column) { return column.sum / column.count; }) ||
           are_in(record, [](const Statistics& column) { return column.least; }) ||
           are_in(record, [](const Statistics& column) { return column.most; }) ||
           are_in(record, [](const Statistics& column) { return column.count; });
  }

 private:
  std::vector<Statistics> columns_;
};

/// An element at the centre of a symmetric array is the sum of the others too, but it has only zeros.
bool has_more_than_zeros(const CsvRecord& record) {
  return std::ranges::any_of(record.cells, [](const std::string& text) {
    const auto cell = quantity_in(text);
    return cell && cell->number != 0;
  });
}

}  // namespace

std::optional<WrittenQuantity> quantity_in(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  std::optional<WrittenQuantity> written = split_quantity(cell);
  return written && (written->unit.empty() || unit_named(written->unit)) ? written : std::nullopt;
}

std::string remove_total_rows(std::vector<CsvRecord>& records) {
  std::vector<std::string> removed;
  std::vector<std::string> remarks;
  std::vector<CsvRecord> kept;
  Totals totals;
  for (CsvRecord& record : records) {
    const std::optional<Label> label = label_of(record);
    if (label && (label->is_certain || (has_more_than_zeros(record) && totals.are_described_by(record)))) {
      removed.push_back(fmt::format("line {} ('{}')", record.line, printable(label->text)));
      continue;
    }
    if (&record == &records.back() && (label || kept.size() >= 3) && (label || has_more_than_zeros(record)) &&
        totals.are_summed_in(record))
      remarks.push_back(
          fmt::format("line {} holds the sums of the rows above it, and is placed as an element; delete it "
                      "if it is their total",
                      record.line));
    totals.add(record);
    kept.push_back(std::move(record));
  }
  records = std::move(kept);
  if (!removed.empty())
    remarks.push_back(fmt::format("left out as totals: {}. Give a row that is an element another label",
                                  printable(fmt::to_string(fmt::join(removed, ", ")))));
  return fmt::to_string(fmt::join(remarks, "; "));
}

}  // namespace yeenest
