#pragma once

#include <functional>

#include "src/modes/harmonic.hpp"

namespace yeenest {

/// Passive branches in parallel whose admittance over a band is that of a line, as a function of frequency.
/// `cutoff` lies below the band, and is zero for a mode that has none.
std::vector<BranchKind> fit_matched_load(const Band& band, double cutoff, double time_step,
                                         const std::function<Complex(double)>& admittance);

}  // namespace yeenest
