#pragma once

#include "src/dispersion/measurement.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// The fewest Debye poles that keep a loss tangent over a band, to a share `tolerance` of it. Causality makes
/// the real part fall with frequency; it is `permittivity` at `frequency`. What is left of it at high
/// frequencies may be negative, if the loss is large and the band is wide.
Material fit_flat_tangent(double permittivity, double tangent, double frequency, const FrequencyRange& band,
                          double tolerance);

/// The largest error of a material's loss tangent in a band, as a share of `tangent`.
double tangent_error(const Material& material, double tangent, const FrequencyRange& band);

}  // namespace yeenest
