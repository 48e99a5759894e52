#include "src/materials/limits/lone_cell.hpp"

#include <Eigen/Eigenvalues>

#include "src/base/constants.hpp"
#include "src/materials/lightening.hpp"

namespace yeenest {
namespace {

/// Of the six faces: sqrt(reluctance) curl / mass curl' sqrt(reluctance), whose eigenvalues are omega².
double limit_if_lightened_for(double time_step, const LoneCell& cell, const Medium& medium) {
  Eigen::Matrix<double, 6, 12> curl = Eigen::Matrix<double, 6, 12>::Zero();
  for (const int c : axes) {
    IndexBox::at({}).edges(c).for_each([&](const Index3& corner) {
      const int edge = Medium::edge_of_cell(c, corner);
      for (const int a : across(c)) {
        const int normal = third_axis(c, a);
        const int face = 2 * normal + corner[normal];
        const double reluctance = cell.volume() / 2 *
                                  Lightening::inverse_permeability(medium, cell.payback, normal, time_step) /
                                  mu0 / cell.open_area[face];
        curl(face, edge) = handedness(normal, a) * outward(corner[a]) *
                           std::sqrt(reluctance / cell.mass[edge]) / cell.size[a];
      }
    });
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix<double, 6, 6>> solver(curl * curl.transpose(),
                                                                          Eigen::EigenvaluesOnly);
  return 2 / std::sqrt(std::max(solver.eigenvalues()[5], 0.0));
}

}  // namespace

/// A longer step lightens the cell more. So the limits in turn close in on the answer from both sides, and
/// every second one is safe.
double LoneCell::limit(const Medium& medium) const {
  double too_long = limit_if_lightened_for(0, *this, medium);
  if (payback == Vec3{} || !std::isfinite(too_long)) return too_long;
  double safe = limit_if_lightened_for(too_long, *this, medium);
  for (int turn = 0; turn < 10 && too_long > safe * (1 + 1e-6); ++turn) {
    too_long = limit_if_lightened_for(safe, *this, medium);
    safe = limit_if_lightened_for(too_long, *this, medium);
  }
  return safe;
}

}  // namespace yeenest
