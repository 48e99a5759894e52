#pragma once

#include "src/materials/scene/scene.hpp"

/// Bodies that lie on each other by the hundred, as copies do whose pitch has the wrong unit. Work that looks
/// at every pair of them would hold back the warning for hours.
namespace yeenest {

/// Whether a body is in a heap, and not among the one or two that stand for it in the checks.
bool is_passed_over(const Scene& scene, int body);

/// The same, but only for a copy of the body before it.
bool is_passed_over_copy(const Scene& scene, int body);

/// Where to divide a cell along an axis, ascending: into `parts`, and at the bodies' ends that lie `margin`
/// within it. Of the ends of a heap of copies, a few stand for all.
std::vector<double> cell_divisions(const std::vector<const Body*>& bodies, const Box& cell, int axis,
                                   int parts, double margin);

}  // namespace yeenest
