#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest::cli {

/// A line for each, or for the first few of many.
void print_resonances(const std::vector<Resonance>& resonances);

}  // namespace yeenest::cli
