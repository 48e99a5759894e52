#include "src/case/toml/formula_units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <set>

#include "src/base/text.hpp"

namespace yeenest {
namespace {

using Rewrite = std::function<std::string(const std::string&)>;

bool takes_radians(const std::string& name) { return name == "sin" || name == "cos" || name == "tan"; }
bool takes_degrees(const std::string& name) {
  return name == "sind" || name == "cosd" || name == "tand" || name == "radians";
}

std::size_t closing_bracket(const std::string& formula, std::size_t open) {
  int depth = 0;
  for (std::size_t at = open; at < formula.size(); ++at) {
    depth += (formula[at] == '(' ? 1 : 0) - (formula[at] == ')' ? 1 : 0);
    if (depth == 0) return at;
  }
  return formula.size() - 1;
}

/// Rewrites the names that stand outside any function of an angle, and the arguments of the outermost of
/// those.
std::string rewritten(
    const std::string& formula, const Rewrite& name,
    const std::function<std::string(const std::string&, const std::string&)>& argument = {}) {
  std::string text;
  for (std::size_t at = 0; at < formula.size();) {
    std::size_t end = at;
    while (end < formula.size() && (is_letter_or_digit(formula[end]) || formula[end] == '.')) ++end;
    const std::string word = formula.substr(at, std::max<std::size_t>(end - at, 1));
    at += word.size();
    const bool is_call = formula[at] == '(';
    if (is_call && (takes_radians(word) || takes_degrees(word))) {
      const std::size_t close = closing_bracket(formula, at);
      const std::string inner = formula.substr(at + 1, close - at - 1);
      text += fmt::format("{}({})", word, argument ? argument(word, inner) : inner);
      at = close + 1;
    } else {
      text += !is_call && name && is_variable_name(word) ? name(word) : word;
    }
  }
  return text;
}

std::string with_name_as(const std::string& formula, const std::string& name, const std::string& stand_in) {
  return rewritten(formula, [&](const std::string& word) { return word == name ? stand_in : word; });
}

bool names_pi(const std::string& formula) { return std::ranges::count(names_in(formula), "pi") > 0; }

/// A factor that a person would write: a fraction with a small divisor, or a number with two decimals.
bool is_plain(double factor) {
  return std::ranges::any_of(std::array{7, 9, 11, 12, 16, 100}, [&](int divisor) {
    const double whole = std::round(factor * divisor);
    return whole != 0 && std::abs(factor * divisor - whole) < 1e-6;
  });
}

/// A plain factor times pi / 180, also as people round it: 0.01745, 1 / 57.3 or 3.14 / 180.
bool converts_degrees(double factor) {
  const double multiple = std::abs(factor) * 180 / std::numbers::pi;
  const double halves = std::round(2 * multiple);
  return is_plain(multiple) || (halves <= 8 && std::abs(2 * multiple - halves) < 0.006 * halves);
}

/// A formula may convert an angle itself, with any constant or parameter. So what it does to an angle is
/// measured, as the factor by which the angle enters, and not read from its text.
class Angles {
 public:
  explicit Angles(const Variables& variables) : variables_(variables) {}

  /// With the angles within sin, cos and tan in radians.
  std::string converted(const std::string& formula) {
    return rewritten(formula, {}, [this](const std::string& function, const std::string& argument) {
      return takes_radians(function) ? in_radians(function, converted(argument)) : converted(argument);
    });
  }

  /// An angle that the value is a plain multiple of, but for a constant; null if there is none.
  const Variable* angle_behind(const std::string& formula) const {
    for (const std::string& name : angles_in(formula)) {
      if (is_plain(factor_of(name, formula))) return &variables_.at(name);
    }
    return nullptr;
  }

  /// Who gave an angle in radians may not expect degrees outside sin, cos and tan.
  void check_radians(const std::string& formula, bool gives_angle) {
    for (const std::string& name : angles_in(formula)) {
      if (!was_in_radians(name)) continue;
      const double factor = factor_of(name, formula);
      if (gives_angle ? names_pi(formula) || converts_degrees(1 / factor)
                      : !names_pi(formula) && !converts_degrees(factor))
        doubt = fmt::format(
            "`{0}` is given in radians, but here it counts in degrees, as {1:.9g}. If radians are meant, "
            "write radians({0})",
            name, variables_.at(name).value);
    }
  }

  std::string doubt;

 private:
  bool was_in_radians(const std::string& name) const {
    return one_of(variables_.at(name).unit, 1).value != 1;
  }

  std::set<std::string> angles_in(const std::string& formula) const {
    std::set<std::string> names;
    rewritten(formula, [&](const std::string& word) {
      const auto known = variables_.find(word);
      if (known != variables_.end() && known->second.kind == Quantity::angle) names.insert(word);
      return word;
    });
    return names;
  }

  /// The step leads away from zero, where abs() has its corner.
  double factor_of(const std::string& name, const std::string& formula) const {
    const double step = std::copysign(0.125, variables_.at(name).value);
    const std::string moved = with_name_as(formula, name, fmt::format("({}{:+})", name, step));
    return (evaluate(moved, variables_) - evaluate(formula, variables_)) / step;
  }

  std::string in_radians(const std::string& function, const std::string& argument) {
    std::string result = argument;
    std::string bare_part = argument;
    bool has_degrees = false;
    for (const std::string& name : angles_in(argument)) {
      const double factor = factor_of(name, argument);
      const std::string in_radians = fmt::format("radians({})", name);
      const bool is_idle = factor == 0 && evaluate(with_name_as(argument, name, in_radians), variables_) ==
                                              evaluate(argument, variables_);
      if (!is_plain(factor) && (is_idle || converts_degrees(factor))) continue;
      const bool needs_converting = is_plain(factor) || (std::abs(factor) > 0.25 && !names_pi(argument));
      if (!is_plain(factor)) {
        doubt = fmt::format(
            "it is not clear whether {0}() converts the angle `{1}`, which is taken in {2}. Write {0}d() for "
            "an argument in degrees, or radians({1}) within {0}()",
            function, name, needs_converting ? "radians" : "degrees");
      }
      if (!needs_converting) continue;
      result = with_name_as(result, name, in_radians);
      bare_part = with_name_as(bare_part, name, "0");
      has_degrees = has_degrees || !was_in_radians(name);
    }
    if (has_degrees && !names_pi(argument) && evaluate(bare_part, variables_) != 0) {
      doubt = fmt::format(
          "{0}() adds {1:.9g} to an angle, and takes that as radians. If it is in degrees, write {0}d(); if "
          "not, put the angle in radians()",
          function, evaluate(bare_part, variables_));
    }
    return result;
  }

  const Variables& variables_;
};

FormulaResult as_named(const std::string& name, const Variable& variable, std::optional<Quantity> wanted) {
  if (variable.kind == Quantity::number || variable.kind == wanted.value_or(variable.kind))
    return {variable, ""};
  return {
      variable,
      fmt::format("`{}` is given in {}, which this key does not take; it counts as the bare number {:.9g}",
                  name, printable(variable.unit), variable.value)};
}

}  // namespace

FormulaResult evaluate_with_units(const std::string& formula, const Variables& variables,
                                  std::optional<Quantity> wanted) {
  // First as it stands, so that a mistake is quoted as typed, and the rest meets only sound formulas.
  const double bare = evaluate(formula, variables);
  const std::string plain = keyword(formula);
  if (const auto named = variables.find(plain); named != variables.end() && !named->second.flaw)
    return as_named(plain, named->second, wanted);
  const auto is_angle = [](const auto& entry) { return entry.second.kind == Quantity::angle; };
  if (std::ranges::none_of(variables, is_angle)) return {{bare}, ""};

  Angles angles(variables);
  const std::string converted = angles.converted(plain);
  Variable result{evaluate(converted, variables)};
  if (const Variable* angle = wanted ? nullptr : angles.angle_behind(converted))
    result = {result.value, angle->kind, angle->unit};
  angles.check_radians(converted, wanted.value_or(result.kind) == Quantity::angle);
  return {result, angles.doubt};
}

}  // namespace yeenest
