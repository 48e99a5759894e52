#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// A part's `joined`, or else the default of the format.
bool wants_joining(const Case& model, const LumpedPart& part);

}  // namespace yeenest
