#include "src/run/pass/stop_rules.hpp"

#include <fmt/format.h>

#include <bit>

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/case/cell/incidence.hpp"
#include "src/run/pass/growth.hpp"
#include "src/run/pass/result_checks.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {
namespace {

/// Above these a result gets a warning, unless the case has a `tolerance` of its own.
constexpr double largest_silent_share = 0.05;
constexpr double largest_silent_change_in_s = 0.02;

/// A spectrum also stands still while a wave is on its way. So `tolerance` alone waits for the fields to fall
/// as far as it says.
std::optional<double> decay_of(const RunSettings& run) {
  if (run.decay) return std::abs(*run.decay);
  return run.tolerance ? std::optional(-20 * std::log10(*run.tolerance)) : std::nullopt;
}

std::set<double> faint_frequencies(const Case& model) {
  std::vector<double> all = frequencies_of(model);
  all.push_back(0);
  const std::vector<double> faint = outside_pulse_band(model, std::move(all));
  return {faint.begin(), faint.end()};
}

}  // namespace

StopRules::StopRules(const Plan& plan, Simulation& simulation)
    : plan_(plan),
      run_(plan.model().run),
      simulation_(simulation),
      energy_(simulation.energy()),
      tolerance_(tolerance_of(plan.model())),
      decay_(decay_of(run_)),
      faint_(faint_frequencies(plan.model())) {}

/// Where the pulses have no power the results are noise, and `check` has said so.
std::vector<Settling> StopRules::without_noise(std::vector<Settling> settlings) const {
  for (auto& [key, group, frequencies, errors, in_s_alone] : settlings) {
    for (std::size_t f = 0; f < frequencies.size(); ++f) {
      if (!faint_.contains(frequencies[f])) continue;
      errors[f] = 0;
      if (!in_s_alone.empty()) in_s_alone[f] = 0;
    }
  }
  return settlings;
}

double StopRules::peak() const { return std::max(energy_.peak(), energy_.pulse_energy()); }

/// So far below the peak. A `decay` that no tolerance backs up counts from the highest sample, which may be
/// far lower and so keeps the run going for longer.
double StopRules::energy_at(double decibels) const {
  return (run_.decay && !tolerance_ ? energy_.peak() : peak()) * std::pow(10, -decibels / 10);
}

bool StopRules::has_decayed(double decibels) const {
  return energy_.time() > plan_.sources_end() && energy_.stored() <= energy_at(decibels);
}

bool StopRules::has_levelled_off() const {
  const Box grid_box = plan_.scene().hierarchy().root().bounds();
  const double shortest_wait = std::max(4 * plan_.sources_end(), 40 * norm(grid_box.max - grid_box.min) / c0);
  return energy_.has_levelled_off(plan_.sources_end(), shortest_wait) && !is_climbing(plan_, energy_);
}

/// A look costs more the longer the records are, so they come 3% to 6% of the run apart.
bool StopRules::is_time_to_look() const {
  const std::size_t sample = energy_.samples() - 1;
  return sample % std::max<std::size_t>(1, std::bit_floor(sample) / 16) == 0;
}

bool StopRules::has_settled() {
  const double enough = faint_.upper_bound(0) == faint_.end() ? *tolerance_ : 1;
  double worst = 0;
  for (const Settling& settling : without_noise(simulation_.settlings(enough)))
    worst = std::max(worst, std::ranges::max(settling.errors));
  estimates_.push_back({static_cast<double>(simulation_.step()), worst});
  return worst <= *tolerance_;
}

/// A mode that nothing damps would keep the run going for ever.
bool StopRules::has_waited_long_enough() const {
  const auto had_decayed_at = [this](double time) {
    const std::size_t sample = energy_.sample_from(time);
    return time > plan_.sources_end() && energy_.stored_at(sample) <= energy_at(*decay_);
  };
  const double periods = energy_.time() * std::ranges::min(frequencies_of(plan_.model()));
  return had_decayed_at(energy_.time() / (periods > 3 ? 20 : 500));
}

/// The fields need not fall by `decay`, but the waves must be as good as if they had. Interpolation magnifies
/// the errors of its runs, and no error falls below the fields' rounding.
double StopRules::goal_of_cell() const {
  double goal = std::min(tolerance_.value_or(1), std::pow(10, -decay_.value_or(0) / 20));
  if (const auto& floquet = plan_.model().floquet;
      has_angle(plan_.model()) && floquet && floquet->tolerance > 0)
    goal = std::min(goal, run_share_of_tolerance * floquet->tolerance);
  return std::max(goal, run_.precision == Precision::float32 ? 3e-5 : 1e-8);
}

bool StopRules::keeps_guided_waves() const { return plan_.is_faded() && plan_.wavenumber() != 0; }

bool StopRules::has_faded_out() {
  const double time = simulation_.time();
  if (std::isfinite(simulation_.record_fade().end)) return time >= simulation_.record_fade().end;
  CellPass& cell = *simulation_.cell();
  if (!decay_ || !is_time_to_look() || time <= plan_.sources_end() ||
      (time < cell.arrival_time() && !has_decayed(60)))
    return false;
  const double error = cell.worst_error(time, goal_of_cell(), faint_);
  estimates_.push_back({static_cast<double>(simulation_.step()), error});
  if (error > goal_of_cell()) return false;
  if (!plan_.has_records() || record_frequencies(plan_.model()).empty()) return true;
  simulation_.fade_records({time, time + 0.75 * (time - plan_.quiet_from())},
                           std::ranges::max(cell.settling(time).errors));
  return false;
}

std::string StopRules::reason() {
  const std::optional<std::int64_t>& steps = plan_.report().steps;
  const bool is_last = steps && simulation_.step() >= *steps;
  const bool has_sample = energy_.time() == simulation_.time();
  if (has_sample && (is_last || is_time_to_look())) {
    if (!keeps_guided_waves()) refuse_growth(plan_, simulation_);
    if (has_outgrown_fade(plan_, energy_)) return "energy_climbing";
  }
  if (is_last) return simulation_.step() == run_.steps ? "steps" : "duration";
  if (energy_.is_closed() || !has_sample) return "";

  std::string done = run_.decay ? "decay" : "tolerance";
  if (plan_.is_faded()) return has_faded_out() ? done : "";
  const bool is_decayed = decay_ && has_decayed(*decay_);
  if (is_decayed && (!tolerance_ || frequencies_of(plan_.model()).empty())) return done;
  if (is_decayed && is_time_to_look() && (has_settled() || has_waited_long_enough())) return done;
  if (steps || !has_levelled_off()) return "";
  return is_decayed || (!run_.decay && has_settled()) ? done : "energy_levelled_off";
}

std::optional<double> StopRules::settled_to() const {
  return estimates_.empty() ? std::nullopt : std::optional(estimates_.back().error);
}

// The energy, and then the error, are taken to go on falling by as many dB a step as they have of late.
std::optional<std::int64_t> StopRules::steps_left() const {
  if (!decay_ || energy_.time() <= plan_.sources_end()) return std::nullopt;
  const std::size_t halfway = energy_.sample_from((plan_.sources_end() + energy_.time()) / 2);
  Estimate earlier{energy_.time_at(halfway) / plan_.time_step(), energy_.stored_at(halfway)};
  Estimate latest{energy_.time() / plan_.time_step(), energy_.stored()};
  double goal = energy_at(*decay_);
  if (!estimates_.empty()) {
    earlier = estimates_[(estimates_.size() - 1) / 2];
    latest = estimates_.back();
    goal = plan_.is_faded() ? goal_of_cell() : *tolerance_;
  }
  const double end = latest.step + (latest.step - earlier.step) * std::log(latest.error / goal) /
                                       std::log(earlier.error / latest.error);
  const bool is_in_sight = latest.error < earlier.error && std::abs(end) < 1e15;  // and not NaN
  if (!is_in_sight) return std::nullopt;
  return std::max<std::int64_t>(0, static_cast<std::int64_t>(end) - simulation_.step());
}

std::string StopRules::remedy_for_unsettled() const {
  if (const std::optional<std::int64_t>& steps = plan_.report().steps; steps && simulation_.step() >= *steps)
    return tolerance_ ? "lengthen the run" : "lengthen the run, or end it by run.tolerance = 0.003";
  if (!tolerance_) return "set run.tolerance = 0.003, as format 2 does";
  return R"(waiting no longer helped: look for a resonance with no loss, or set run.precision = "double")";
}

void StopRules::check_ending(const std::vector<Settling>& settlings, Diagnostics& found) const {
  const double level = peak() > 0 ? 10 * std::log10(energy_.stored() / peak()) : 0;
  const std::string pass = pass_prefix(simulation_.driven_port());
  if (has_waveform(plan_.model(), WaveformShape::sine)) return;  // `check` has warned of any spectra
  if (!keeps_guided_waves() || has_outgrown_fade(plan_, energy_)) warn_of_climb(plan_, simulation_, found);
  // Waves that graze a faded cell keep their energy, and its S is judged once all passes are over.
  const bool is_faded = plan_.is_faded();
  const bool has_met_tolerance = is_faded || (!estimates_.empty() && estimates_.back().error <= *tolerance_);
  if (!is_faded && decay_ && !has_decayed(*decay_) && has_levelled_off() &&
      (run_.decay || !has_met_tolerance)) {
    found.warn(
        Code{"energy_levelled_off"}, run_.decay ? "run.decay" : "run.tolerance",
        fmt::format("{}the energy levelled off at {:.1f} dB: a pulse with a DC part leaves charge "
                    "behind, and a closed model or a resonance with no loss keeps its energy; {}, or end the "
                    "run by `duration`",
                    pass, level,
                    has_waveform(plan_.model(), WaveformShape::table) ? "give the table a mean of zero"
                                                                      : "give the pulse a `frequency`"));
    if (!tolerance_) return;
  } else if (!settlings.empty() && !has_decayed(30) && !has_met_tolerance) {
    found.warn(Code{"not_decayed"}, "run",
               fmt::format("{}the run ended before the fields had died away, at {:.1f} dB of the peak "
                           "energy, so its spectra ripple; lengthen it, or use decay = -60",
                           pass, level));
    return;
  }
  // Who asks for a shallow decay expects a few times the fields that it leaves.
  const double share = std::max(largest_silent_share, 3 * std::pow(10, -decay_.value_or(HUGE_VAL) / 20));
  for (const auto& [key, group, frequencies, errors, in_s_alone] : without_noise(settlings)) {
    if (is_faded && group.empty()) continue;
    std::optional<Breach> breach = breach_of(frequencies, errors, run_.tolerance.value_or(share));
    if (!breach)
      breach = breach_of(frequencies, in_s_alone, run_.tolerance.value_or(largest_silent_change_in_s));
    if (!breach) continue;
    found.warn(Code{"not_settled"}, key,
               fmt::format("{}the results {} have not settled, and may be off by {}; {}", pass, breach->where,
                           breach->worst < 1 ? fmt::format("{:.2g}%", 100 * breach->worst) : "100% or more",
                           remedy_for_unsettled()));
  }
}

}  // namespace yeenest
