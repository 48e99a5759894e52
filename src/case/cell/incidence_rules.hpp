#pragma once

#include "src/case/keys/rules.hpp"

namespace yeenest {

/// What an angle of incidence and TE or TM ports ask of the rest of a case.
void check_incidence(const Case& model, const Rules& rules);

}  // namespace yeenest
