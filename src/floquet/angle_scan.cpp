#include "src/floquet/angle_scan.hpp"

#include "src/base/constants.hpp"
#include "src/case/cell/incidence.hpp"

namespace yeenest {

AngleScan::AngleScan(const Case& model, const UnitCell& cell, double time_step,
                     const std::vector<std::size_t>& driven, const std::vector<double>& angles)
    : cell_(cell),
      frequencies_(model.s_parameters->frequencies.size()),
      tolerance_(model.floquet->tolerance) {
  const auto wavenumber_at = [&](double degrees, double frequency) {
    const double medium = cell.medium_wavenumber(cell.lit_side(), grid_omega(frequency, time_step));
    return cell.diffraction().wavenumber_at(std::sin(degrees * pi / 180), medium);
  };
  const std::vector<double>& band = model.s_parameters->frequencies;
  for (const double degrees : angles) {
    for (const double frequency : band) {
      fits_.emplace_back(cell,
                         CellResponse{frequency, grid_omega(frequency, time_step),
                                      wavenumber_at(degrees, frequency), driven},
                         run_share_of_tolerance * tolerance_);
    }
  }
  if (!model.probes.empty() || !model.fields.empty()) {
    const std::vector<double> asked = record_frequencies(model);
    record_frequency_ = asked.empty() ? band[band.size() / 2] : asked.front();
  }
  plan(record_frequency_ ? std::optional(wavenumber_at(angles.front(), *record_frequency_)) : std::nullopt);

  std::vector<double> distinct = planned_;
  for (const WavenumberFit& fit : fits_) distinct.push_back(fit.target().wavenumber);
  std::ranges::sort(distinct);
  const auto all = static_cast<int>(std::ranges::unique(distinct).begin() - distinct.begin());
  most_ =
      std::min(all, model.floquet->most_runs.value_or(std::max(60, 4 * static_cast<int>(planned_.size()))));
  planned_.resize(std::min(planned_.size(), static_cast<std::size_t>(most_)));
}

/// Of the specular wave: a reflection that grows towards grazing, and crosses the structure twice.
CellResponse AngleScan::made_up_response(const CellResponse& target, double k) const {
  const double medium = cell_.medium_wavenumber(cell_.lit_side(), target.omega);
  const std::complex<double> cosine = cell_.diffraction().cosine({}, k, medium);
  const std::complex<double> delay = std::exp(std::complex(0.0, -2 * medium * cell_.thickness()) * cosine);
  return {
      target.frequency, target.omega, k, {}, Eigen::MatrixXcd::Constant(1, 1, delay * 0.4 / (cosine + 0.4))};
}

void AngleScan::plan(std::optional<double> first) {
  std::vector<WavenumberFit> trial = fits_;
  std::deque<CellResponse> made_up;
  for (std::optional<double> k = first ? first : worst_of(trial, {}); k; k = worst_of(trial, planned_)) {
    planned_.push_back(*k);
    for (std::size_t f = 0; f < frequencies_; ++f) {
      made_up.push_back(made_up_response(trial[f].target(), *k));
      bool is_taken = false;
      for (std::size_t fit = f; fit < trial.size(); fit += frequencies_) {
        if (tolerance_ > 0 || trial[fit].is_at(*k)) is_taken |= trial[fit].offer(made_up.back());
      }
      if (!is_taken) made_up.pop_back();
    }
  }
}

/// Of those that have no estimate yet, it is the farthest from any run.
std::optional<double> AngleScan::worst_of(const std::vector<WavenumberFit>& fits,
                                          const std::vector<double>& done) const {
  std::vector<double> sorted = done;
  std::ranges::sort(sorted);
  std::optional<double> worst;
  std::pair<double, double> largest{};
  for (const WavenumberFit& fit : fits) {
    if (fit.error() <= tolerance_) continue;
    const double k = fit.target().wavenumber;
    const auto above = std::ranges::lower_bound(sorted, k);
    double gap = sorted.empty() ? std::abs(k) : HUGE_VAL;
    if (above != sorted.end()) gap = *above - k;
    if (above != sorted.begin()) gap = std::min(gap, k - *std::prev(above));
    if (const std::pair need{fit.error(), gap}; need > largest) {
      largest = need;
      worst = k;
    }
  }
  return worst;
}

std::vector<ScanRun> AngleScan::planned_runs() const {
  AngleScan trial = *this;
  std::vector<ScanRun> runs;
  for (const double k : planned_) {
    const ScanRun& run = runs.emplace_back(ScanRun{k, trial.needed_at(k), runs.empty()});
    std::vector<CellResponse> responses(frequencies_);
    for (std::size_t f = 0; f < frequencies_; ++f) {
      if (run.is_needed[f]) responses[f] = made_up_response(fits_[f].target(), k);
    }
    trial.add(k, std::move(responses));
  }
  return runs;
}

std::optional<double> AngleScan::next_wavenumber() const {
  if (wavenumbers_.size() < planned_.size()) return planned_[wavenumbers_.size()];
  return std::ssize(wavenumbers_) < most_ ? worst_of(fits_, wavenumbers_) : std::nullopt;
}

/// A fit that has five nearer runs already, or will have by the plan, needs no more.
std::vector<bool> AngleScan::needed_at(double k) const {
  std::vector<bool> is_needed(frequencies_);
  for (std::size_t index = 0; index < fits_.size(); ++index) {
    const WavenumberFit& fit = fits_[index];
    if (is_needed[index % frequencies_]) continue;
    is_needed[index % frequencies_] = fit.is_at(k) || (tolerance_ > 0 && fit.would_take(k, planned_));
  }
  return is_needed;
}

void AngleScan::add(double k, std::vector<CellResponse> responses) {
  wavenumbers_.push_back(k);
  const std::vector<CellResponse>& kept = responses_.emplace_back(std::move(responses));
  for (std::size_t index = 0; index < fits_.size(); ++index) {
    const CellResponse& response = kept[index % frequencies_];
    if (response.waves.size() > 0 && (tolerance_ > 0 || fits_[index].is_at(k))) fits_[index].offer(response);
  }
}

std::vector<CellResponse> AngleScan::responses_at(std::size_t angle) const {
  std::vector<CellResponse> found;
  for (std::size_t f = 0; f < frequencies_; ++f) found.push_back(fits_[angle * frequencies_ + f].response());
  return found;
}

}  // namespace yeenest
