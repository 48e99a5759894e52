#pragma once

#include <Eigen/Core>

#include "src/dispersion/measurement.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// A pole without its strength. Its frequencies are natural logarithms, in a FitProblem's unit.
struct PoleShape {
  enum class Kind { drude, debye, lorentz };

  Kind kind = Kind::drude;
  double damping = 0;  ///< the collision frequency, 1 / (2 pi relaxation time), or the linewidth
  double centre = 0;   ///< of a Lorentz pole
};

struct PoleSet {
  std::vector<PoleShape> shapes;
  Eigen::VectorXd strengths = {};  ///< what the permittivity has beyond 1, and then one for each shape
  Eigen::VectorXd misses = {};     ///< weighted; the real and imaginary part of each row in turn
};

/// Weighted least squares for poles, by variable projection: the strengths follow from the shapes by
/// non-negative least squares, and Levenberg and Marquardt's method moves the shapes.
class FitProblem {
 public:
  /// The `rows` ascend. `measured` are the frequencies of those that count in full.
  FitProblem(std::vector<Measurement> rows, const std::vector<double>& weights, std::vector<double> measured);

  /// The logarithms of the lowest and highest of `measured`.
  std::array<double, 2> ends() const;

  /// With their best strengths, and without those that have none.
  PoleSet solved(std::vector<PoleShape> shapes) const;
  PoleSet refined(PoleSet poles, int most_steps) const;

  /// How far each of some shapes would lower the sum of squares, if it joined the poles.
  std::vector<double> gains(const PoleSet& poles, const std::vector<PoleShape>& offered) const;

  /// Gives more weight to the rows that are missed most. Repeated, that lowers the largest error (Lawson).
  void stress_misses(const PoleSet& poles);

  Material material(const PoleSet& poles) const;

 private:
  PoleShape bounded(PoleShape shape) const;
  Eigen::VectorXd column(const PoleShape& shape) const;
  Eigen::MatrixXd columns(const std::vector<PoleShape>& shapes) const;
  Eigen::MatrixXd without_span(const PoleSet& poles, const Eigen::MatrixXd& vectors) const;

  std::vector<Measurement> rows_;
  std::vector<double> measured_;  // as logarithms
  double unit_;
  Eigen::VectorXd weights_;
  Eigen::VectorXd wanted_;  // the permittivities less 1
};

}  // namespace yeenest
