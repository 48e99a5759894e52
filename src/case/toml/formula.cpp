#include "src/case/toml/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "src/base/text.hpp"

namespace yeenest {
namespace {

bool is_letter(char letter) { return (letter >= 'a' && letter <= 'z') || letter == '_'; }

double radians(double angle) { return angle * (std::numbers::pi / 180); }
double degrees(double angle) { return angle * (180 / std::numbers::pi); }

/// Exact at right angles, so that a box that should be flat is.
double sine_of_degrees(double angle) {
  const double turned = std::remainder(angle, 360);
  return std::sin(radians(std::abs(turned) > 90 ? std::copysign(180, turned) - turned : turned));
}
double cosine_of_degrees(double angle) { return sine_of_degrees(90 - std::abs(std::remainder(angle, 360))); }

struct Parser : mu::Parser {
  Parser() {
    DefineFun("radians", radians);
    DefineFun("degrees", degrees);
    DefineFun("sind", sine_of_degrees);
    DefineFun("cosd", cosine_of_degrees);
    DefineFun(
        "tand", +[](double angle) { return sine_of_degrees(angle) / cosine_of_degrees(angle); });
    DefineFun(
        "asind", +[](double sine) { return degrees(std::asin(sine)); });
    DefineFun(
        "acosd", +[](double cosine) { return degrees(std::acos(cosine)); });
    DefineFun(
        "atand", +[](double tangent) { return degrees(std::atan(tangent)); });
    DefineFun(
        "atan2d", +[](double y, double x) { return degrees(std::atan2(y, x)); });
  }
};

/// All formulas that need a name give the same mistake, so it is reported once.
void refuse_flawed_names(const std::string& formula, const Variables& variables) {
  for (const std::string& name : names_in(formula)) {
    if (const auto known = variables.find(name); known != variables.end() && known->second.flaw)
      throw InputError(std::vector{*known->second.flaw});
  }
}

std::string explained(const mu::ParserError& error, const std::string& formula, const Variables& variables) {
  std::vector<std::string> names;
  for (const auto& [name, variable] : variables) {
    if (!variable.flaw) names.push_back(name);
  }
  return fmt::format("in the formula '{}': {} It takes bare numbers and these names: {}{}",
                     printable(formula), printable(error.GetMsg()),
                     names.empty() ? "none" : fmt::to_string(fmt::join(names, ", ")),
                     unit_named(error.GetToken()) ? "; give a value with a unit a name in [parameters]" : "");
}

}  // namespace

Variable one_of(const std::string& unit, double length_unit) {
  if (unit.empty()) return {1};
  const auto [kind, size] = unit_named(unit).value();
  return {size / (kind == Quantity::length ? length_unit : 1), kind, unit};
}

bool is_letter_or_digit(char letter) { return is_letter(letter) || (letter >= '0' && letter <= '9'); }

bool is_variable_name(const std::string& name) {
  return !name.empty() && name.size() <= longest_variable_name && is_letter(name.front()) &&
         std::ranges::all_of(name, is_letter_or_digit);
}

std::vector<std::string> names_in(const std::string& text) {
  std::vector<std::string> words(1);
  for (const char letter : lower_case(text)) {
    if (is_letter_or_digit(letter)) {
      words.back() += letter;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  std::erase_if(words, [](const std::string& word) { return !is_variable_name(word); });
  return words;
}

bool looks_like_formula(const std::string& text, const Variables& variables) {
  const std::string plain = lower_case(trimmed(text));
  const std::size_t start = plain.find_first_not_of("+- ");
  const bool has_operator = plain.find_first_of("*(^") != std::string::npos ||
                            plain.find(" + ") != std::string::npos || plain.find(" - ") != std::string::npos;
  const auto is_named = [&](const auto& variable) {
    const std::size_t at = plain.find(variable.first);
    return at != std::string::npos && plain.find_last_of("+-/", at) != std::string::npos;
  };
  // A hyphen with no spaces is left out: "2-3" may as well be a range.
  const auto written = split_quantity(plain);
  const bool is_arithmetic =
      (written && written->unit.find_first_of("/+") == 0) || std::ranges::count(names_in(plain), "pi") > 0;
  return has_operator || is_arithmetic ||
         (!variables.empty() && start != std::string::npos && is_letter(plain[start])) ||
         std::ranges::any_of(variables, is_named);
}

double evaluate(const std::string& formula, const Variables& variables) {
  // Making a parser takes far longer than a formula does.
  static thread_local Parser parser;
  try {
    parser.ClearConst();
    parser.DefineConst("pi", std::numbers::pi);
    for (const auto& [name, variable] : variables) {
      if (!variable.flaw) parser.DefineConst(name, variable.value);
    }
    parser.SetExpr(lower_case(formula));
    int results = 0;
    const double* values = parser.Eval(results);
    if (results == 1) return values[0];
    throw std::invalid_argument(fmt::format("'{}' has a decimal comma; write a point", printable(formula)));
  } catch (const mu::ParserError& error) {
    refuse_flawed_names(formula, variables);
    throw std::invalid_argument(explained(error, formula, variables));
  }
}

const char* formula_manual() {
  return R"(## Formulas

Any number may be a formula in quotes, of bare numbers, `pi` and the names in `[parameters]`: `"-width / 2 + 0.1"`
or `"9/4"`. The operators are `+ - * / ^`, the comparisons `< <= > >= == !=`, `&&`, `||` and `a ? b : c`.

A parameter may have a unit, as in `width = "62 mil"`, and so may a column of a table. It then counts as a bare
number would: a length in `length_unit`, an angle in degrees, and any other in SI. Only within `sin`, `cos` and
`tan` does such an angle count in radians, unless the formula converts it itself, as `cos(phi * pi / 180)` does.

| Functions | Meaning |
| --- | --- |
| `sin`, `cos`, `tan` | Of radians, or of a name that has the unit `deg` or `rad` |
| `sind`, `cosd`, `tand` | Of degrees, or of such a name |
| `asin`, `acos`, `atan`, `atan2(y, x)` | Give radians |
| `asind`, `acosd`, `atand`, `atan2d(y, x)` | Give degrees, as `rotation` takes them |
| `radians`, `degrees` | Convert degrees to radians, and radians to degrees |
| `sinh`, `cosh`, `tanh`, `asinh`, `acosh`, `atanh` | The hyperbolic functions and their inverses |
| `sqrt`, `exp`, `ln`, `log`, `log2`, `log10` | `log` is the natural logarithm, as `ln` is |
| `abs`, `sign`, `rint` | `rint` rounds to the nearest whole number |
| `min`, `max`, `sum`, `avg` | Of any number of values |
)";
}

}  // namespace yeenest
