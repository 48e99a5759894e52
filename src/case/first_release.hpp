#pragma once

#include <optional>

#include "yeenest/case.hpp"

namespace yeenest {

/// The model that the first release made of the same file, with a warning for each material that differs.
/// None if it is this one. That release took a loss tangent with `permittivity` alone.
std::optional<Case> as_first_released(const Case& model);

}  // namespace yeenest
