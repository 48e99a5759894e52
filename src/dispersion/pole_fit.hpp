#pragma once

#include "src/dispersion/measurement.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

constexpr int most_fitted_poles = 8;

/// A permittivity of 1 or more and the fewest passive poles that follow an ascending table over a band, to
/// FitErrors::worst(). If none reach the tolerance, the fewest that come near the best.
Material fit_poles(const std::vector<Measurement>& table, const FrequencyRange& band, double tolerance);

}  // namespace yeenest
