#pragma once

#include "src/antennas/pattern.hpp"
#include "yeenest/figures.hpp"

namespace yeenest {

/// Of a ratio of powers; none unless that is positive and finite.
inline std::optional<double> power_decibels(double ratio) {
  return ratio > 0 && std::isfinite(ratio) ? std::optional(10 * std::log10(ratio)) : std::nullopt;
}

/// The reference of the co-polar part: the case's own, or else y if the field at the peak is mostly along it,
/// and otherwise x.
double co_polar_of(const Pattern& pattern, const PatternLayout& layout,
                   const std::optional<PatternFigures>& figures);

/// They come from the whole sphere, and so do not depend on the case's angles. None if there is no field.
std::optional<PatternFigures> figures_of(const Pattern& pattern, const PatternLayout& layout);

}  // namespace yeenest
