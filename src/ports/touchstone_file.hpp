#pragma once

#include "src/ports/placed_port.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// The text of a run's Touchstone file, whose comments say what its waves are referred to. `references` is
/// [frequency][port], and `is_driven` is for each port.
std::string touchstone_file(const Case& model, const PlacedPorts& ports, SParameters parameters,
                            const std::vector<std::complex<double>>& references,
                            const std::vector<bool>& is_driven);

}  // namespace yeenest
