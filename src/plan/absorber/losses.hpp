#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// Whether all the power that a model's one port accepts must leave through the absorber.
bool only_radiates(const Case& model);

}  // namespace yeenest
