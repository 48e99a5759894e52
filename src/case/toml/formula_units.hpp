#pragma once

#include <optional>

#include "src/case/toml/formula.hpp"

namespace yeenest {

struct FormulaResult {
  Variable result;
  std::string doubt;  ///< a warning, if a unit may not count as the writer thought
};

/// Evaluates a formula whose names may have units. An angle is kept in degrees, and goes into sin, cos and
/// tan in radians. `wanted` is the kind of the key; a parameter has none. Throws std::invalid_argument.
FormulaResult evaluate_with_units(const std::string& formula, const Variables& variables,
                                  std::optional<Quantity> wanted);

}  // namespace yeenest
