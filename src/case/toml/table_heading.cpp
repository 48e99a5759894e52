#include "src/case/toml/table_heading.hpp"

#include <algorithm>

#include "src/base/notation.hpp"
#include "src/base/text.hpp"
#include "src/case/toml/formula.hpp"

namespace yeenest {
namespace {

std::string spaceless(const std::string& words) {
  std::string name = keyword(words);
  std::ranges::replace(name, ' ', '_');
  return name;
}

bool is_unit_of(const std::string& unit, std::initializer_list<Quantity> kinds) {
  const auto meaning = unit_named(unit);
  return meaning && std::ranges::count(kinds, meaning->kind) > 0;
}

}  // namespace

Heading::Heading(std::string cell) {
  if (cell.starts_with('#')) cell.erase(0, 1);  // as NumPy writes a header
  text = trimmed(without_full_width(cell));
  std::size_t end = text.find_first_of("([");
  if (end != std::string::npos) {
    unit = trimmed(std::string_view(text).substr(end + 1, text.find_first_of(")]", end) - end - 1));
    if (unit == "-") unit.clear();
  } else if (const std::size_t mark = text.find_last_of("/,- ");
             mark != std::string::npos && !is_variable_name(spaceless(text)) &&
             // Not any unit, since "w/h" is a ratio and not a width in hours.
             is_unit_of(text.substr(mark + 1), {Quantity::length, Quantity::angle, Quantity::frequency})) {
    unit = text.substr(mark + 1);
    has_bracketless_unit = true;
    end = text.find_last_not_of("/,- ", mark) + 1;
  }
  name = spaceless(text.substr(0, end));
  if (!is_variable_name(name)) name.clear();
}

std::optional<int> Heading::axis() const { return axis_named(name); }

std::optional<Heading::Position> Heading::position_in_name() const {
  const std::optional<int> along = axis_named(name.substr(0, 1));
  if (!along || name.find('_') != 1) return std::nullopt;
  const std::string ending = name.substr(name.find("_in_") == 1 ? 5 : 2);
  // Z_in is more likely an input impedance than a height in inches.
  if (name.substr(1) == "_in" || !is_unit_of(ending, {Quantity::length})) return std::nullopt;
  return Position{*along, unit.empty() ? ending : unit};
}

}  // namespace yeenest
