#include "src/case/toml/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <span>
#include <sstream>

#include "src/base/diagnostics.hpp"
#include "src/base/text.hpp"
#include "src/case/toml/dotted_key.hpp"

namespace yeenest {
namespace {

std::string line_of(const std::string& text, std::size_t number) {
  std::istringstream lines(text);
  std::string line;
  while (number-- > 0) std::getline(lines, line);
  return line;
}

/// The likely slip behind a syntax error.
std::string hint_for(const std::string& line) {
  const auto has = [&](const char* part) { return line.find(part) != std::string::npos; };
  if (has("\u201c") || has("\u201d") || has("\u2018") || has("\u2019")) return "use straight quotes";
  if (has("\u00a0")) return "the line has a no-break space; use a plain one";
  if (has("\u2212") || has("\u2013")) return "use a plain hyphen for the minus sign";
  // Those code pages have the byte of a backslash within some characters.
  if (const std::size_t at = line.find('\\');
      at != std::string::npos && at > 0 && static_cast<unsigned char>(line[at - 1]) > 0x7f)
    return "if the file is in Shift-JIS, GBK or Big5, save it as UTF-8; and write paths with / or in 'single "
           "quotes'";
  if (has("\\")) return "write paths with / or in 'single quotes'";
  const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
  for (std::size_t at = 1; at + 1 < line.size(); ++at) {
    if (line[at] == ',' && is_digit(line[at - 1]) && is_digit(line[at + 1])) {
      return "if that is a decimal comma, write a point";
    }
  }
  return R"(words, formulas and values with units need quotes, as in "pml", "1/3" and "10 GHz")";
}

constexpr int most_key_parts = 64;

/// The last character of the comment or string that starts at `start`.
std::size_t end_of_free_text(const std::string& text, std::size_t start) {
  const char mark = text[start];
  if (mark == '#') return std::min(text.find('\n', start), text.size()) - 1;
  const bool is_long = text.compare(start, 3, std::string(3, mark)) == 0;
  const std::string closing(is_long ? 3 : 1, mark);
  for (std::size_t at = start + closing.size(); at < text.size(); ++at) {
    if (text.compare(at, closing.size(), closing) == 0)
      return is_long ? std::min(text.find_first_not_of(mark, at), text.size()) - 1 : at;
    if (text[at] == '\\' && mark == '"') ++at;
  }
  return text.size();
}

/// toml++ recurses on dotted keys without a bound, and trips over zero bytes.
void refuse_unparsable(const std::string& text, const std::string& file) {
  const auto failure = [&](std::size_t at, const std::string& cause) {
    return input_error(
        Code{"syntax"},
        fmt::format("{}:{}: {}", file, 1 + std::count(text.data(), text.data() + at, '\n'), cause));
  };
  if (const std::size_t at = text.find('\0'); at != std::string::npos)
    throw failure(at, "this is not a text file");
  int parts = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '#' || letter == '"' || letter == '\'') at = end_of_free_text(text, at);
    if (letter == '\n' || letter == ',' || letter == '=') parts = 0;
    if (letter == '.' && ++parts > most_key_parts)
      throw failure(at, fmt::format("a key nests deeper than the limit of {}", most_key_parts));
  }
}

toml::table parse(const std::string& text, const std::string& file) {
  refuse_unparsable(text, file);
  try {
    return toml::parse(text, file);
  } catch (const toml::parse_error& error) {
    const std::size_t number = error.source().begin.line;
    const std::string line = line_of(text, number);
    throw input_error(Code{"syntax"},
                      fmt::format("{}:{}: `{}`: {}; {}", file, number, printable(trimmed(line)),
                                  printable(error.description()), hint_for(line)));
  }
}

/// The shell eats quotes, so what is not TOML is taken as a string.
toml::table parse_override_value(const std::string& text) {
  try {
    return parse("value = " + text, "--set");
  } catch (const InputError&) {
    if (text.empty() || text.find_first_of("[{\"") == 0) throw;
    return toml::table{{"value", text}};
  }
}

std::string spelling_in(const toml::table& table, const std::string& key) {
  if (table.contains(key)) return key;
  for (const auto& [known, value] : table) {
    if (lower_case(known.str()) == lower_case(key)) return std::string(known.str());
  }
  return key;
}

using Parts = std::span<const std::string>;

std::string dotted(Parts parts) { return fmt::to_string(fmt::join(parts, ".")); }

/// The shell eats quotes, so a name with dots comes in several parts. This is the most of them that make a
/// known name, or 0.
template <class IsKnown>
std::size_t longest_name(Parts parts, IsKnown is_known) {
  std::size_t count = parts.size();
  while (count > 0 && !is_known(dotted(parts.first(count)))) --count;
  return count;
}

bool has_key(const toml::table& table, const std::string& key) {
  return table.contains(spelling_in(table, key));
}

/// How many parts make the next key of a table.
std::size_t parts_of_key(const toml::table& table, Parts parts) {
  const toml::table* inner = table[spelling_in(table, parts[0])].as_table();
  if (inner != nullptr && parts.size() > 1 && has_key(*inner, parts[1])) return 1;
  return std::max<std::size_t>(
      1, longest_name(parts, [&](const std::string& key) { return has_key(table, key); }));
}

/// The `name` of each item; empty where there is none.
std::vector<std::string> item_names(const toml::array& array) {
  std::vector<std::string> names;
  for (const toml::node& item : array) {
    const toml::table* table = item.as_table();
    names.push_back(table == nullptr ? "" : (*table)[spelling_in(*table, "name")].value_or(std::string()));
  }
  return names;
}

/// The item that the first parts give by its index or its name, and how many they are. Throws
/// std::invalid_argument.
std::pair<std::size_t, std::size_t> find_item(const toml::array& array, Parts parts) {
  std::size_t index = array.size();
  const char* end = parts[0].data() + parts[0].size();
  if (std::from_chars(parts[0].data(), end, index).ptr == end && index < array.size()) return {index, 1};
  const std::vector<std::string> names = item_names(array);
  const std::size_t count = longest_name(
      parts, [&](const std::string& name) { return !name.empty() && std::ranges::count(names, name) > 0; });
  if (count == 0) {
    throw std::invalid_argument(
        fmt::format("'{}' is not an index of a list of {} items, counted from 0, nor the name of one{}",
                    printable(parts[0]), array.size(), suggestion(parts[0], names, '`')));
  }
  const std::string name = dotted(parts.first(count));
  if (const auto namesakes = std::ranges::count(names, name); namesakes > 1)
    throw std::invalid_argument(fmt::format("{} items are named '{}'; give the index of one, counted from 0",
                                            namesakes, printable(name)));
  return {std::ranges::find(names, name) - names.begin(), count};
}

/// Throws std::invalid_argument.
void assign(Document& document, Parts parts, const toml::node& value) {
  toml::node* node = &document.table;
  for (std::size_t done = 0; done < parts.size();) {
    const Parts rest = parts.subspan(done);
    if (toml::table* table = node->as_table()) {
      const std::size_t count = parts_of_key(*table, rest);
      const std::string key = spelling_in(*table, dotted(rest.first(count)));
      done += count;
      if (!table->contains(key)) document.added_keys.push_back(dotted(parts.first(done)));
      if (done == parts.size()) table->insert_or_assign(key, value);
      node = &table->insert(key, toml::table{}).first->second;
    } else if (toml::array* array = node->as_array()) {
      const auto [index, count] = find_item(*array, rest);
      done += count;
      if (done == parts.size()) array->replace(array->cbegin() + static_cast<std::ptrdiff_t>(index), value);
      node = array->get(index);
    } else {
      throw std::invalid_argument(
          fmt::format("the key before '{}' holds a single value; set that instead", printable(rest[0])));
    }
  }
}

void apply_override(Document& document, const std::string& text) {
  const auto failure = [&](const std::string& cause) {
    return input_error(Code{"bad_override"}, fmt::format("--set {}: {}", printable(text), cause));
  };
  const std::optional<Assignment> assignment = split_assignment(text);
  if (!assignment) throw failure("write KEY=VALUE, as in run.steps=100");
  if (std::ssize(assignment->parts) - 1 > most_key_parts)
    throw failure(fmt::format("the key nests deeper than the limit of {}", most_key_parts));
  const toml::table parsed = parse_override_value(assignment->value);
  const toml::node& value = *parsed.get("value");
  if (const toml::table* parameters = document.table[spelling_in(document.table, "parameters")].as_table();
      parameters != nullptr && value.is_value() && has_key(*parameters, assignment->key) &&
      !has_key(document.table, assignment->key)) {
    throw failure(fmt::format("that is a parameter; write parameters.{}", printable(assignment->key)));
  }
  try {
    assign(document, assignment->parts, value);
  } catch (const std::invalid_argument& error) {
    throw failure(error.what());
  }
}

}  // namespace

Document parse_document(const std::string& text, const std::string& file,
                        const std::vector<std::string>& overrides) {
  Document document{parse(text, file), {}};
  for (const std::string& assignment : overrides) apply_override(document, assignment);
  return document;
}

}  // namespace yeenest
