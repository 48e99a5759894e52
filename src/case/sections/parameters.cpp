#include <fmt/format.h>

#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

/// That of a value such as "62 mil"; empty for a formula or a bare number.
std::string unit_of(const Value& value) {
  const auto written = value.is_text() ? split_quantity(value.text()) : std::nullopt;
  return written && unit_named(written->unit) ? written->unit : "";
}

/// TOML keeps no order, so each parameter waits for those that its formula names.
void read_parameters(const Value& table, Case& /*model*/) {
  std::map<std::string, Value> waiting;
  for (const auto& [name, value] : table.entries()) {
    if (!is_variable_name(lower_case(name)))
      value.refuse(fmt::format(
          "a parameter's name has up to {} of the letters a to z, digits and _, and starts with a letter",
          longest_variable_name));
    if (!waiting.emplace(lower_case(name), value).second)
      value.refuse("is given twice, in different letter case; keep one", Code{"conflict"});
  }
  for (const auto& [name, value] : waiting) {
    if (const std::string unit = unit_of(value);
        lower_case(unit) != name && waiting.contains(lower_case(unit))) {
      value.refuse(fmt::format("`{0}` is both a unit and a parameter; write `* {0}` for the parameter, or "
                               "rename it for the unit",
                               unit),
                   Code{"conflict"});
    }
  }
  const auto is_ready = [&](const auto& entry) {
    const Value& value = entry.second;
    return !value.is_text() || !unit_of(value).empty() ||
           std::ranges::none_of(names_in(value.text()),
                                [&](const std::string& name) { return waiting.contains(name); });
  };
  while (!waiting.empty()) {
    const auto next = std::ranges::find_if(waiting, is_ready);
    if (next == waiting.end())
      waiting.begin()->second.refuse(
          "rests on parameters that name each other in a circle; give one of them a number");
    const Variable variable = next->second.variable();
    table.context().variables[next->first] = variable;
    waiting.erase(next);
  }
}

}  // namespace

Declaration<Case> parameters_key() {
  Declaration<Case> declared = acting_key<Case>(
      {"parameters", "table", "",
       R"(Named values for formulas, as in `width = 3.5` or `height = "62 mil"`; one may use another.)"},
      read_parameters);
  declared.is_essential = true;
  return declared;
}

}  // namespace yeenest
