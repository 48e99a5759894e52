#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// The checks that need no mesh, for cases from a file and from the API alike. Throws InputError.
void validate(const Case& model);

}  // namespace yeenest
