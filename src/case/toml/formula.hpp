#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "src/base/units.hpp"
#include "yeenest/errors.hpp"

namespace yeenest {

/// A parameter, or a cell of a table.
struct Variable {
  double value = 0;  ///< as a bare number of the case: in its length unit, in degrees or in SI
  Quantity kind = Quantity::number;
  std::string unit = {};                ///< that it was given in
  std::optional<Diagnostic> flaw = {};  ///< why it has no value, for a formula that needs one
};

/// By their names in lower case.
using Variables = std::map<std::string, Variable>;

/// One that counts in a unit: multiply its value by the number. The unit is empty, or known to unit_named().
Variable one_of(const std::string& unit, double length_unit);

constexpr std::size_t longest_variable_name = 99;
bool is_variable_name(const std::string& name);
bool is_letter_or_digit(char letter);

/// The words of a text that could be names, in lower case.
std::vector<std::string> names_in(const std::string& text);

/// Whether a text is meant as a formula, and not as a number with a mistyped unit.
bool looks_like_formula(const std::string& text, const Variables& variables);

/// Arithmetic and the usual functions, in any letter case, on bare numbers. Throws std::invalid_argument, or
/// the flaw of a name as an InputError.
double evaluate(const std::string& formula, const Variables& variables);

/// The section of the case reference.
const char* formula_manual();

}  // namespace yeenest
