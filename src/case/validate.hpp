#pragma once

#include "src/base/diagnostics.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// The checks that need no mesh, for cases from a file and from the API alike. Returns their warnings,
/// after those that reading the file gave. Throws InputError.
Diagnostics validate(const Case& model);

}  // namespace yeenest
