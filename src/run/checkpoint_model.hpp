#pragma once

#include <optional>

#include "yeenest/yeenest.hpp"

namespace yeenest {

/// The model to go on with, if a restart finds a checkpoint of what the first release made of this case.
/// Fields cannot change their material midway, so that run ends as it began, and warns. Collective. Throws
/// InputError.
std::optional<Case> earlier_model_to_resume(const Case& model, const RunOptions& options);

}  // namespace yeenest
