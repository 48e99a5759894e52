#pragma once

#include "src/modes/conductors.hpp"
#include "src/modes/spectrum.hpp"

namespace yeenest {

/// Turns a cluster's modes, which the solver leaves to chance, into those that the manual states: TE before
/// TM, or a bare frame's mode last; and then each with the most that is left of the first measure that any
/// has, which it makes positive. The measures are the charge on all narrow signals and on each, if
/// `has_line_modes`; then the mean E along each axis, and its moments.
void separate(Cluster& cluster, const CrossSection& section, const Conductors& conductors,
              double angular_frequency, bool has_line_modes);

}  // namespace yeenest
