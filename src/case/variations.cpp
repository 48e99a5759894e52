#include "src/case/variations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "src/base/diagnostics.hpp"
#include "src/base/limits.hpp"
#include "src/base/text.hpp"
#include "src/base/units.hpp"
#include "src/case/toml/dotted_key.hpp"
#include "yeenest/case.hpp"

namespace yeenest {
namespace {

/// Splits at separators that are outside brackets and quotes.
std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  bool is_quoted = false;
  for (const char letter : text) {
    is_quoted = is_quoted != (letter == '"');
    if (!is_quoted)
      depth += (letter == '[' || letter == '{' ? 1 : 0) - (letter == ']' || letter == '}' ? 1 : 0);
    if (letter == separator && depth == 0 && !is_quoted) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  for (std::string& part : parts) part = std::string(trimmed(part));
  return parts;
}

void require_few_points(double points) {
  if (points > limits::sweep_points)
    throw input_error(Code{"bad_override"},
                      fmt::format("the sweep has {} points; the limit is {}", points, limits::sweep_points));
}

/// The later would override the earlier, whose column in the table would then be false.
void refuse_repeated_keys(const std::vector<Variation>& variations) {
  std::set<std::string> keys;
  for (const Variation& variation : variations) {
    const std::string key = fmt::to_string(fmt::join(split_assignment(variation.key + "=")->parts, "."));
    // Only the names of materials and of items tell letter cases apart.
    const bool has_own_name = !lower_case(key).starts_with("parameters.") && std::ranges::count(key, '.') > 1;
    if (!keys.insert(has_own_name ? key : lower_case(key)).second)
      throw input_error(Code{"bad_override"},
                        fmt::format("--vary {}: the key is varied twice; give all its values in one list",
                                    printable(variation.key)));
  }
}

}  // namespace

Variation parse_variation(const std::string& text) {
  const auto failure = [&] {
    return input_error(Code{"bad_override"},
                       fmt::format("--vary {}: write KEY=A,B,C, or KEY=START:STOP:POINTS with bare numbers, "
                                   "in the case's units, and 2 or more POINTS",
                                   printable(text)));
  };
  const std::optional<Assignment> assignment = split_assignment(text);
  if (!assignment) throw failure();
  Variation variation{assignment->key, split(assignment->value, ',')};
  const std::vector<std::string> range = split(assignment->value, ':');
  if (range.size() == 1) return variation;
  try {
    const auto number = [&](std::size_t index) { return parse_quantity(range[index], Quantity::number); };
    if (range.size() != 3 || number(2) < 2 || number(2) != std::floor(number(2))) throw failure();
    require_few_points(number(2));
    variation.values.clear();
    for (const double value : uniform_lines(number(0), number(1), static_cast<int>(number(2)) - 1))
      variation.values.push_back(fmt::format("{:.12g}", value));
  } catch (const std::invalid_argument&) {
    throw failure();
  }
  return variation;
}

std::vector<std::vector<std::string>> combinations_of(const std::vector<Variation>& variations) {
  refuse_repeated_keys(variations);
  double points = 1;
  for (const Variation& variation : variations) points *= static_cast<double>(variation.values.size());
  require_few_points(points);
  std::vector<std::vector<std::string>> combinations(1);
  for (const Variation& variation : variations) {
    std::vector<std::vector<std::string>> longer;
    for (const std::vector<std::string>& start : combinations) {
      for (const std::string& value : variation.values) longer.emplace_back(start).push_back(value);
    }
    combinations = std::move(longer);
  }
  return combinations;
}

}  // namespace yeenest
