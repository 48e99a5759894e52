#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// Whether a model has one port with S-parameters, an absorber, and no lumped resistor.
bool is_open_one_port(const Case& model);

/// Whether nothing but its ports and its absorber can take power from a model.
bool is_lossless(const Case& model);

/// Whether nothing but its ports can take power from a model.
bool is_closed_and_lossless(const Case& model);

/// Whether all the power that a model's one port accepts must leave through the absorber.
bool only_radiates(const Case& model);

}  // namespace yeenest
