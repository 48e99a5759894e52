#include "src/floquet/wavenumber_fit.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;

constexpr std::size_t largest_stencil = 5;

/// An order nearer to its cut-off than this settles slowly, and the absorber returns some of it.
constexpr double least_run_cosine = 0.12;
constexpr double least_share_of_cosine = 0.6;

}  // namespace

WavenumberFit::WavenumberFit(const UnitCell& cell, CellResponse target, double run_error)
    : cell_(&cell),
      target_(std::move(target)),
      run_error_(run_error),
      least_cosine_(std::max(least_run_cosine,
                             least_share_of_cosine * cell.least_cosine(target_.wavenumber, target_.omega))) {
  const double k = target_.wavenumber;
  std::vector<std::pair<Cutoff, bool>> cutoffs;  // and whether a port ends there
  for (const OrderWave& wave : cell.waves()) {
    if (wave.polarization != 0) continue;
    for (const Cutoff& cutoff : cell.diffraction().cutoffs(cell.orders()[wave.order],
                                                           cell.medium_wavenumber(wave.side, target_.omega)))
      cutoffs.emplace_back(cutoff, wave.order == 0 && cell.has_port_on(wave.side));
  }
  nearest_ = std::ranges::min(cutoffs, {}, [&](const auto& entry) {
               return std::abs(entry.first.wavenumber - k);
             }).first;
  const double rounding = 1e-9 * cell.medium_wavenumber(cell.lit_side(), target_.omega);
  for (const auto& [cutoff, ends_port] : cutoffs) {
    if (!ends_port && cutoff.sense == nearest_.sense &&
        std::abs(cutoff.wavenumber - nearest_.wavenumber) < rounding)
      continue;
    if (cutoff.wavenumber <= k) barriers_[0] = std::max(barriers_[0], cutoff.wavenumber);
    if (cutoff.wavenumber >= k) barriers_[1] = std::min(barriers_[1], cutoff.wavenumber);
  }
}

bool WavenumberFit::is_at(double k) const {
  return std::abs(k - target_.wavenumber) <=
         1e-9 * cell_->medium_wavenumber(cell_->lit_side(), target_.omega);
}

/// A wave that the target sends out must be there to be measured, if only as a tail.
bool WavenumberFit::can_use(double k) const {
  if (k <= barriers_[0] || k >= barriers_[1] || cell_->least_cosine(k, target_.omega) < least_cosine_)
    return false;
  return std::ranges::all_of(cell_->waves(), [&](const OrderWave& wave) {
    if (wave.polarization != 0 || cell_->cosine(wave, target_.wavenumber, target_.omega).real() == 0)
      return true;
    const double fall = -cell_->cosine(wave, k, target_.omega).imag();
    return fall < watched_cosine &&
           fall * cell_->medium_wavenumber(wave.side, target_.omega) * cell_->clearance_of(wave.side) < 3;
  });
}

/// It is in proportion to the cosine of the order that is cut off.
Complex WavenumberFit::variable(double k) const {
  const double distance = nearest_.sense * (nearest_.wavenumber - k);
  return distance >= 0 ? Complex(std::sqrt(distance), 0) : Complex(0, -std::sqrt(-distance));
}

bool WavenumberFit::would_take(double k, const std::vector<double>& others) const {
  if (is_exact() || !can_use(k)) return false;
  if (stencil_.size() == largest_stencil && distance(stencil_.back()->wavenumber) <= distance(k))
    return false;
  std::size_t nearer = 0;
  for (const double other : others) {
    if (is_at(other) || (distance(other) < distance(k) && can_use(other) && ++nearer == largest_stencil))
      return false;
  }
  return true;
}

bool WavenumberFit::offer(const CellResponse& run) {
  if (!is_exact() && is_at(run.wavenumber)) {
    exact_ = &run;
    error_ = 0;
    return true;
  }
  const auto place =
      std::ranges::upper_bound(stencil_, distance(run.wavenumber), {},
                               [&](const CellResponse* other) { return distance(other->wavenumber); });
  if (is_exact() || place - stencil_.begin() == largest_stencil || !can_use(run.wavenumber)) return false;
  stencil_.insert(place, &run);
  stencil_.resize(std::min(stencil_.size(), largest_stencil));
  const std::size_t runs = stencil_.size();
  if (runs < 3) return true;
  const Eigen::MatrixXcd lower = polynomial(runs - 1);
  error_ = std::max((polynomial(runs) - lower).cwiseAbs().maxCoeff(),
                    (lower - polynomial(runs - 2)).cwiseAbs().maxCoeff() / 4);
  for (std::size_t index = 0; const Complex weight : weights(runs))
    error_ = std::max(error_, std::abs(weight) * std::min(stencil_[index++]->settled_to, run_error_));
  if (std::isnan(error_)) error_ = HUGE_VAL;
  return true;
}

/// Lagrange's, for the nearest runs.
std::vector<Complex> WavenumberFit::weights(std::size_t runs) const {
  std::vector<Complex> found(runs, 1);
  for (std::size_t i = 0; i < runs; ++i) {
    for (std::size_t j = 0; j < runs; ++j) {
      const Complex other = variable(stencil_[j]->wavenumber);
      if (j != i)
        found[i] *= (variable(target_.wavenumber) - other) / (variable(stencil_[i]->wavenumber) - other);
    }
  }
  return found;
}

/// With the changes that are known beforehand: the scale of each wave's power, and its way between the plane
/// and the structure. Waves that do not propagate at the target become zero.
Eigen::MatrixXcd WavenumberFit::carried_over(const CellResponse& run) const {
  if (run.driven.empty()) return run.waves;
  Eigen::VectorXcd out = Eigen::VectorXcd::Ones(run.waves.rows());
  Eigen::VectorXcd in = out;
  for (Eigen::Index row = 0; row < out.size(); ++row) {
    const std::optional<OrderWave> wave = cell_->wave_of(row);
    if (!wave) continue;
    const Complex here = cell_->cosine(*wave, target_.wavenumber, target_.omega);
    const Complex there = cell_->cosine(*wave, run.wavenumber, run.omega);
    const double way = cell_->medium_wavenumber(wave->side, target_.omega) * cell_->clearance_of(wave->side);
    const Complex delay = here.real() > 0 ? std::exp(Complex(0, -way) * (here - there)) : 0;
    out[row] = delay * std::sqrt(here) / std::sqrt(there);
    in[row] = delay * std::sqrt(there) / std::sqrt(here);
  }
  return out.asDiagonal() * run.waves * Eigen::VectorXcd(in(run.driven)).asDiagonal();
}

Eigen::MatrixXcd WavenumberFit::polynomial(std::size_t runs) const {
  const std::vector<Complex> shares = weights(runs);
  Eigen::MatrixXcd sum = shares[0] * carried_over(*stencil_[0]);
  for (std::size_t run = 1; run < runs; ++run) sum += shares[run] * carried_over(*stencil_[run]);
  return sum;
}

CellResponse WavenumberFit::response() const {
  CellResponse found = is_exact() ? *exact_ : target_;
  found.omega = target_.omega;
  found.wavenumber = target_.wavenumber;
  if (is_exact()) return found;
  found.interpolation_error = std::min(error_, 1.0);
  if (stencil_.empty()) {
    found.waves.setConstant(static_cast<Eigen::Index>(cell_->rows()), std::ssize(found.driven), {NAN, NAN});
    found.references.assign(cell_->ports(), {NAN, NAN});
    found.effective_indices = found.references;
    return found;
  }
  // Too few runs, or a wild guess, give the nearest.
  const std::size_t runs = error_ < 1 ? stencil_.size() : 1;
  found.waves = polynomial(runs);
  found.references = stencil_.front()->references;
  found.effective_indices = stencil_.front()->effective_indices;
  for (std::size_t run = 0; const Complex weight : weights(runs)) {
    found.settled_to = std::max(found.settled_to, std::abs(weight) * stencil_[run]->settled_to);
    found.echo = std::max(found.echo, std::min(1.0, std::abs(weight)) * stencil_[run]->echo);
    ++run;
  }
  return found;
}

}  // namespace yeenest
