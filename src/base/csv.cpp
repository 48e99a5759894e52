#include "src/base/csv.hpp"

#include <charconv>

#include "src/base/text.hpp"

namespace yeenest {
namespace {

bool is_number(std::string_view text) {
  if (text.starts_with('+') || text.starts_with('-')) text.remove_prefix(1);
  double number = 0;
  return text.find_first_of(".0123456789") == 0 &&
         std::from_chars(text.data(), text.data() + text.size(), number).ptr == text.data() + text.size();
}

/// Also after apostrophes of its own, so that a reader can tell ours from those.
bool starts_formula(std::string_view text) {
  const std::size_t sign = text.find_first_not_of("'\" \t");
  return sign != std::string_view::npos && sign == text.find_first_of("=+-@");
}

}  // namespace

std::vector<CsvRecord> split_csv(const std::string& text, char separator, std::size_t most_records) {
  std::vector<CsvRecord> records;
  CsvRecord record{1, {}};
  std::string cell;
  bool is_quoted = false;
  int line = 1;
  for (std::size_t at = 0; at <= text.size() && records.size() < most_records; ++at) {
    const char letter = at < text.size() ? text[at] : '\n';
    line += letter == '\n' ? 1 : 0;
    if (letter == '"' && (is_quoted || trimmed(cell).empty())) {
      const bool is_doubled = is_quoted && text[at + 1] == '"';
      if (is_doubled) cell += text[at++];
      is_quoted = is_quoted == is_doubled;
    } else if ((letter == separator || letter == '\n') && (!is_quoted || at == text.size())) {
      record.cells.emplace_back(trimmed(cell));
      cell.clear();
      if (letter != '\n') continue;
      if (!record.is_blank()) records.push_back(record);
      record = {line, {}};
    } else {
      cell += letter;
    }
  }
  return records;
}

std::string csv_cell(const std::string& text) {
  if (is_number(text)) return text;
  std::string cell;
  for (std::size_t at = 0; at < text.size(); ++at) {
    // Where the comma is the decimal mark, a spreadsheet splits the line at semicolons, in spite of our
    // quotes.
    const bool may_start_cell = at == 0 || text[at - 1] == ';' || text[at - 1] == '\t';
    if (may_start_cell && starts_formula(std::string_view(text).substr(at))) cell += '\'';
    cell.append(text[at] == '"' ? 2 : 1, text[at]);
  }
  return cell == text && text.find_first_of(",;\t\r\n") == std::string::npos ? text : '"' + cell + '"';
}

}  // namespace yeenest
