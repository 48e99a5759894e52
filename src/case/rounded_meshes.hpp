#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// The case as the first release read it, with its mesh files in single precision, and a warning that says
/// so. None if that changes nothing.
std::optional<Case> with_rounded_meshes(const Case& model);

}  // namespace yeenest
