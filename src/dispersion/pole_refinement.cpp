#include "src/dispersion/pole_refinement.hpp"

#include <Eigen/QR>
#include <algorithm>

#include "src/base/constants.hpp"
#include "src/base/nonnegative_least_squares.hpp"
#include "src/dispersion/fit_errors.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using enum PoleShape::Kind;

/// The values that a step may move, each with the place of its shape.
std::vector<std::pair<Index, double PoleShape::*>> free_values(const std::vector<PoleShape>& shapes) {
  std::vector<std::pair<Index, double PoleShape::*>> values;
  for (Index place = 0; const PoleShape& shape : shapes) {
    values.emplace_back(place, &PoleShape::damping);
    if (shape.kind == lorentz) values.emplace_back(place, &PoleShape::centre);
    ++place;
  }
  return values;
}

}  // namespace

FitProblem::FitProblem(std::vector<Measurement> rows, const std::vector<double>& weights,
                       std::vector<double> measured)
    : rows_(std::move(rows)),
      measured_(std::move(measured)),
      unit_(std::sqrt(measured_.front() * measured_.back())),
      weights_(2 * rows_.size()),
      wanted_(2 * rows_.size()) {
  for (double& frequency : measured_) frequency = std::log(frequency / unit_);
  for (Index row = 0; auto& [frequency, permittivity] : rows_) {
    frequency /= unit_;
    const double size = size_of_permittivity(permittivity);
    const double loss = std::min(size, FitErrors::loss_allowance * size_of_loss(permittivity));
    weights_.segment<2>(2 * row) << weights[row] / size, weights[row] / loss;
    wanted_.segment<2>(2 * row++) << permittivity.real() - 1, permittivity.imag();
  }
}

std::array<double, 2> FitProblem::ends() const { return {measured_.front(), measured_.back()}; }

/// Further from the band a pole would look the same from it. A resonance that is narrower than the steps of
/// the table could hide between two rows.
PoleShape FitProblem::bounded(PoleShape shape) const {
  const auto [low, high] = ends();
  if (shape.kind != lorentz) {
    shape.damping = std::clamp(shape.damping, low - (shape.kind == drude ? 16 : 5), high + 5);
    return shape;
  }
  shape.centre = std::clamp(shape.centre, low - 3, high + 3);
  double step = 0.02;
  if (measured_.size() > 1) {
    const auto above = std::lower_bound(measured_.begin() + 1, measured_.end() - 1, shape.centre);
    step = *above - *(above - 1);
  }
  const double outside = std::max({low - shape.centre, shape.centre - high, 0.0});
  const double least_share = std::max(std::min(step, 0.5) - outside, 1e-7);
  shape.damping = std::clamp(shape.damping, shape.centre + std::log(least_share), shape.centre + 3);
  return shape;
}

VectorXd FitProblem::column(const PoleShape& shape) const {
  const double damping = std::exp(shape.damping);
  const double square = shape.kind == lorentz ? std::exp(2 * shape.centre) : 0;
  VectorXd values(weights_.size());
  for (Index row = 0; const Measurement& each : rows_) {
    const double f = each.frequency;
    const Complex inverse =
        shape.kind == debye ? Complex(1, f / damping) : Complex(square - f * f, f * damping);
    const Complex value = std::conj(inverse) / std::norm(inverse);
    values.segment<2>(2 * row++) << value.real(), value.imag();
  }
  return values.cwiseProduct(weights_);
}

MatrixXd FitProblem::columns(const std::vector<PoleShape>& shapes) const {
  MatrixXd matrix(weights_.size(), 1 + shapes.size());
  for (Index row = 0; row < matrix.rows(); ++row) matrix(row, 0) = row % 2 == 0 ? weights_[row] : 0;
  for (Index place = 1; const PoleShape& shape : shapes) matrix.col(place++) = column(shape);
  return matrix;
}

PoleSet FitProblem::solved(std::vector<PoleShape> shapes) const {
  for (PoleShape& shape : shapes) shape = bounded(shape);
  const MatrixXd matrix = columns(shapes);
  const VectorXd wanted = wanted_.cwiseProduct(weights_);
  // Most often no strength is negative anyway.
  VectorXd strengths = matrix.householderQr().solve(wanted);
  if (matrix.cols() > matrix.rows() || !strengths.allFinite() || strengths.minCoeff() < 0)
    strengths = nonnegative_least_squares(matrix, wanted, std::min(matrix.rows(), matrix.cols()));
  PoleSet poles{{}, strengths, wanted - matrix * strengths};
  for (Index place = 1; const PoleShape& shape : shapes) {
    const double strength = strengths[place++];
    if (!(strength > 0)) continue;
    poles.shapes.push_back(shape);
    poles.strengths[std::ssize(poles.shapes)] = strength;
  }
  poles.strengths.conservativeResize(1 + std::ssize(poles.shapes));
  return poles;
}

/// What is left of some vectors once other strengths have made up for them as far as they can.
MatrixXd FitProblem::without_span(const PoleSet& poles, const MatrixXd& vectors) const {
  const MatrixXd used =
      columns(poles.shapes).rightCols(poles.strengths.size() - (poles.strengths[0] > 0 ? 0 : 1));
  if (used.cols() == 0) return vectors;
  const MatrixXd basis = used.householderQr().householderQ() *
                         MatrixXd::Identity(used.rows(), std::min(used.rows(), used.cols()));
  return vectors - basis * (basis.transpose() * vectors);
}

PoleSet FitProblem::refined(PoleSet poles, int most_steps) const {
  double restraint = 1e-2;
  for (int step = 0; step < most_steps && !poles.shapes.empty(); ++step) {
    const auto values = free_values(poles.shapes);
    const Index count = std::ssize(values);
    MatrixXd slopes(weights_.size(), count);
    for (Index i = 0; const auto& [place, value] : values) {
      constexpr double nudge = 1e-6;
      PoleShape moved = poles.shapes[place];
      moved.*value += nudge;
      slopes.col(i++) = poles.strengths[place + 1] / nudge * (column(moved) - column(poles.shapes[place]));
    }
    slopes = without_span(poles, slopes);
    const MatrixXd normal = slopes.transpose() * slopes;
    const VectorXd downhill = slopes.transpose() * poles.misses;
    const double before = poles.misses.squaredNorm();
    for (int attempt = 0; attempt < 8 && !(poles.misses.squaredNorm() < before); ++attempt) {
      // In step with the misses, so that a value with next to no effect does not leap.
      const MatrixXd restrained = normal + restraint * before * MatrixXd::Identity(count, count);
      const VectorXd change = restrained.householderQr().solve(downhill);
      if (!change.allFinite()) break;
      std::vector<PoleShape> shapes = poles.shapes;
      for (Index i = 0; const auto& [place, value] : values) shapes[place].*value += change[i++];
      PoleSet next = solved(shapes);
      const bool is_better = next.misses.squaredNorm() < before;
      restraint *= is_better ? 0.25 : 8;
      if (is_better) poles = std::move(next);
    }
    if (!(poles.misses.squaredNorm() < (1 - 1e-3) * before)) break;
  }
  return poles;
}

std::vector<double> FitProblem::gains(const PoleSet& poles, const std::vector<PoleShape>& offered) const {
  std::vector<PoleShape> shapes = offered;
  for (PoleShape& shape : shapes) shape = bounded(shape);
  const MatrixXd whole = columns(shapes);
  const MatrixXd fresh = without_span(poles, whole);
  std::vector<double> found;
  for (Index place = 1; place < fresh.cols(); ++place) {
    const double along = std::max(fresh.col(place).dot(poles.misses), 0.0);
    found.push_back(along * along /
                    (fresh.col(place).squaredNorm() + 1e-12 * whole.col(place).squaredNorm()));
  }
  return found;
}

void FitProblem::stress_misses(const PoleSet& poles) {
  const VectorXd sizes = poles.misses.reshaped(2, std::ssize(rows_)).colwise().norm();
  const double largest = sizes.maxCoeff();
  for (Index row = 0; row < sizes.size() && largest > 0; ++row)
    weights_.segment<2>(2 * row) *= std::sqrt(0.3 + 0.7 * sizes[row] / largest);
}

Material FitProblem::material(const PoleSet& poles) const {
  Material material;
  material.permittivity.fill(1 + poles.strengths[0]);
  for (Index place = 1; const PoleShape& shape : poles.shapes) {
    const double strength = poles.strengths[place++];
    const double damping = unit_ * std::exp(shape.damping);
    const double centre = std::exp(shape.centre);
    if (shape.kind == drude) material.drude.push_back({unit_ * std::sqrt(strength), damping});
    if (shape.kind == debye) material.debye.push_back({strength, 1 / (2 * pi * damping)});
    if (shape.kind == lorentz)
      material.lorentz.push_back({strength / (centre * centre), unit_ * centre, damping});
  }
  return material;
}

}  // namespace yeenest
