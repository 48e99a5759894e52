#include "src/run/stop_rules.hpp"

#include <fmt/format.h>

#include <bit>

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/run/growth.hpp"
#include "src/run/result_checks.hpp"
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

}  // namespace

StopRules::StopRules(const Plan& plan, Simulation& simulation)
    : plan_(plan),
      run_(plan.model().run),
      simulation_(simulation),
      energy_(simulation.energy()),
      tolerance_(tolerance_of(plan.model())),
      decay_(decay_of(run_)) {}

bool StopRules::has_decayed(double decibels) const {
  return energy_.time() > plan_.sources_end() && energy_.has_decayed(decibels);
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
  double worst = 0;
  for (const Settling& settling : simulation_.settlings(*tolerance_))
    worst = std::max(worst, std::ranges::max(settling.errors));
  estimates_.push_back({static_cast<double>(simulation_.step()), worst});
  return worst <= *tolerance_;
}

/// A mode that nothing damps would keep the run going for ever.
bool StopRules::has_waited_long_enough() const {
  const std::size_t early = energy_.sample_from(energy_.time() / 20);
  const std::vector<double> frequencies = frequencies_of(plan_.model());
  return energy_.time_at(early) > plan_.sources_end() &&
         energy_.stored_at(early) <= energy_.peak() * std::pow(10, -*decay_ / 10) &&
         (frequencies.empty() || energy_.time() * std::ranges::min(frequencies) > 3);
}

std::string StopRules::reason() {
  const std::optional<std::int64_t>& steps = plan_.report().steps;
  const bool is_last = steps && simulation_.step() >= *steps;
  const bool has_sample = energy_.time() == simulation_.time();
  if (has_sample && (is_last || is_time_to_look())) refuse_growth(plan_, simulation_);
  if (is_last) return simulation_.step() == run_.steps ? "steps" : "duration";
  if (energy_.is_closed() || !has_sample) return "";

  std::string done = run_.decay ? "decay" : "tolerance";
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
  double goal = energy_.peak() * std::pow(10, -*decay_ / 10);
  if (!estimates_.empty()) {
    earlier = estimates_[(estimates_.size() - 1) / 2];
    latest = estimates_.back();
    goal = *tolerance_;
  }
  const double end = latest.step + (latest.step - earlier.step) * std::log(latest.error / goal) /
                                       std::log(earlier.error / latest.error);
  if (!(latest.error < earlier.error && end < 1e15)) return std::nullopt;
  return std::max<std::int64_t>(0, static_cast<std::int64_t>(end) - simulation_.step());
}

std::string StopRules::remedy_for_unsettled() const {
  if (const std::optional<std::int64_t>& steps = plan_.report().steps; steps && simulation_.step() >= *steps)
    return tolerance_ ? "lengthen the run" : "lengthen the run, or end it by run.tolerance = 0.003";
  if (!tolerance_) return "set run.tolerance = 0.003, as format 2 does";
  return R"(waiting no longer helped: look for a resonance with no loss, or set run.precision = "double")";
}

void StopRules::check_ending(const std::vector<Settling>& settlings, Diagnostics& found) const {
  const double level = energy_.peak() > 0 ? 10 * std::log10(energy_.stored() / energy_.peak()) : 0;
  const std::string pass = pass_prefix(simulation_.driven_port());
  if (run_.decay && !has_decayed(*run_.decay) && has_levelled_off()) {
    found.warn(Code{"energy_levelled_off"}, "run.decay",
               fmt::format("{}the energy levelled off at {:.1f} dB: a pulse with a DC part leaves charge "
                           "behind, and a closed lossless model keeps its energy; give the pulse a "
                           "`frequency`, or end the run by `duration`",
                           pass, level));
    return;
  }
  if (!settlings.empty() && !has_decayed(30) &&
      (estimates_.empty() || estimates_.back().error > *tolerance_)) {
    found.warn(Code{"not_decayed"}, "run",
               fmt::format("{}the run ended before the fields had died away, at {:.1f} dB of the peak "
                           "energy, so its spectra ripple; lengthen it, or use decay = -60",
                           pass, level));
    return;
  }
  for (const auto& [key, group, frequencies, errors, in_s_alone] : settlings) {
    std::optional<Breach> breach =
        breach_of(frequencies, errors, run_.tolerance.value_or(largest_silent_share));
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
