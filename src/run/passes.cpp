#include "src/run/passes.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "src/case/fitted_materials.hpp"
#include "src/output/names.hpp"

namespace yeenest {

Passes::Passes(const Plan& plan, const RunOptions& options, const OutputFolder& folder,
               const Communicator& ranks, const Stopwatch& job_watch, Summary& summary)
    : plan_(plan),
      options_(options),
      folder_(folder),
      ranks_(ranks),
      job_watch_(job_watch),
      summary_(summary),
      checkpoints_(folder, ranks, fingerprints(plan.model(), plan.time_step(), plan.substeps().counts()),
                   packed_fits(plan.model())),
      checkpoint_timer_(plan, options, ranks, job_watch) {}

bool Passes::has(const std::string& name) const { return ranks_.any(ranks_.is_root() && folder_.has(name)); }

bool Passes::has_finished_pass() const { return has(finished_pass_name(0)); }

void Passes::recall_checkpoint_time() {
  std::vector<double> seconds;
  if (ranks_.is_root()) {
    std::ostringstream text;
    text << std::ifstream(folder_.final_path(summary_name)).rdbuf();
    if (const std::optional<double> earlier = checkpoint_seconds_in(text.str(), ranks_.size()))
      seconds = {*earlier};
  }
  ranks_.broadcast(seconds, 0);
  if (!seconds.empty()) checkpoint_timer_.note_checkpoint(seconds.front());
}

JobFacts Passes::job_facts() const {
  JobFacts facts = gather_job_facts(ranks_, phase_seconds_);
  facts.checkpoint_seconds = checkpoint_timer_.measured_seconds();
  return facts;
}

void Passes::warn_of_little_progress(Diagnostics& found) const {
  if (summary_.stop_reason != "wall_time" || summary_.resumed_from_step == 0) return;
  std::optional<std::string> text;
  const double saving = checkpoint_timer_.measured_seconds().value_or(0);
  if (ranks_.is_root() && summary_.stepping_seconds - saving < job_watch_.seconds() / 4) {
    text = fmt::format(
        "this job got only from step {} to {}, for its set-up takes {:.3g} s and a checkpoint {:.3g} s; "
        "raise --wall-time",
        summary_.resumed_from_step, summary_.steps, summary_.setup_seconds, saving);
  }
  if (const auto shared = ranks_.first(text)) found.warn({Code{"wall_time_too_short"}.name, "", *shared});
}

bool Passes::resume() {
  if (!options_.restart || !has(checkpoint_name)) return false;
  resumed_ = checkpoints_.inspect(checkpoint_name);
  recall_checkpoint_time();
  if (plan_.report().steps.value_or(INT64_MAX) >= resumed_->step) return true;
  refuse(plan_.model(), Code{"ends_before_checkpoint"}, "run",
         fmt::format("ends at step {}, before the checkpoint's step {}; lengthen it", *plan_.report().steps,
                     resumed_->step));
}

/// A pass where the checkpoints left it. One that has ended, but not where this case ends it, starts again.
std::unique_ptr<Simulation> Passes::set_up(const Plan& plan, const CheckpointPlace& place) {
  const auto fresh = [&] { return std::make_unique<Simulation>(plan, ranks_, place.driven_port, &folder_); };
  const std::string finished = finished_pass_name(place.pass);
  auto simulation = fresh();
  if (resumed_ && resumed_->pass == place.pass && resumed_->wavenumber == place.wavenumber) {
    checkpoints_.restore(checkpoint_name, [&](Archive& archive) { simulation->archive(archive, true); });
    summary_.resumed_from_step = simulation->step();
  } else if (options_.restart && has(finished) &&
             checkpoints_.inspect(finished).wavenumber == place.wavenumber) {
    checkpoints_.restore(finished, [&](Archive& archive) { simulation->archive(archive, false); });
    if (!StopRules(plan, *simulation).reason().empty() &&
        simulation->step() <= plan.report().steps.value_or(INT64_MAX))
      return simulation;
    simulation.reset();
    simulation = fresh();
  }
  return simulation;
}

void Passes::save(CheckpointPlace place, Simulation& simulation, bool with_fields) {
  const Stopwatch saving;
  place.step = simulation.step();
  simulation.stepper().timers().enter(Phase::checkpoint);
  checkpoints_.save(with_fields ? checkpoint_name : finished_pass_name(place.pass), place,
                    with_fields ? plan_.checkpoint_bytes() : 0,
                    [&](Archive& archive) { simulation.archive(archive, with_fields); });
  simulation.stepper().timers().pause();
  if (!with_fields) return;
  checkpoint_timer_.note_checkpoint(saving.seconds());
  resumed_.reset();  // that file is gone
}

void Passes::poll(const EndedPass& pass) {
  CheckpointTimer::Orders orders = checkpoint_timer_.poll(pass.simulation->step());
  if (orders.checkpoint) save(pass.place, *pass.simulation, true);
  if (orders.stop == "wall_time" && checkpoint_timer_.has_time_left()) orders.stop.clear();
  summary_.stop_reason = orders.stop;
  summary_.finished = orders.stop.empty();
}

void Passes::step_to_end(const Plan& plan, const EndedPass& pass, int wavevector_run) {
  const Stopwatch stepping;
  Simulation& simulation = *pass.simulation;
  const std::int64_t every = plan.energy_interval();
  const std::int64_t last = plan.report().steps.value_or(INT64_MAX);
  if (steps_taken_ == 0) checkpoint_timer_.start_stepping();
  // Passes may be too short to reach a poll of their own.
  if (steps_taken_ > 0 && summary_.stop_reason.empty()) poll(pass);
  while (summary_.stop_reason.empty()) {
    const std::int64_t poll_step = checkpoint_timer_.next_poll(simulation.step());
    const std::int64_t steps =
        std::min({poll_step, next_multiple(simulation.step(), every), last}) - simulation.step();
    simulation.advance(steps);
    steps_taken_ += steps;
    updates_ += plan.report().updates_per_step * static_cast<double>(steps);
    const std::int64_t step = simulation.step();
    step % every == 0 || step == last ? simulation.record_energy(step % every != 0)
                                      : simulation.check_finite();
    if (options_.on_progress) {
      options_.on_progress({simulation.driven_port(), step, steps_taken_,
                            summary_.stepping_seconds + stepping.seconds(), simulation.energy().stored(),
                            simulation.energy().peak(), pass.rules->steps_left(), pass.rules->settled_to(),
                            wavevector_run});
    }
    summary_.stop_reason = pass.rules->reason();
    if (step == poll_step && summary_.stop_reason.empty()) poll(pass);
  }
  summary_.steps = simulation.step();
  summary_.stepping_seconds += stepping.seconds();
  if (steps_taken_ > 0) summary_.cells_per_second = updates_ / summary_.stepping_seconds;
}

void Passes::add_seconds(Simulation& simulation) {
  std::ranges::transform(phase_seconds_, simulation.stepper().timers().seconds(), phase_seconds_.begin(),
                         std::plus{});
}

std::optional<EndedPass> Passes::run_next(const Plan& plan, int driven_port, int wavevector_run) {
  const double start = next_pass_ == 0 ? 0 : job_watch_.seconds();
  EndedPass pass;
  pass.place = {next_pass_++, driven_port, 0, wavevector_run > 0 ? plan.wavenumber() : 0};
  pass.simulation = set_up(plan, pass.place);
  ranks_.barrier();
  summary_.setup_seconds += job_watch_.seconds() - start;
  pass.rules = std::make_unique<StopRules>(plan, *pass.simulation);
  summary_.stop_reason = pass.rules->reason();
  pass.was_over = !summary_.stop_reason.empty();
  step_to_end(plan, pass, wavevector_run);
  if (summary_.finished) return pass;
  add_seconds(*pass.simulation);
  return std::nullopt;
}

void Passes::keep(const EndedPass& pass, bool is_last) {
  // The transform to the far field can take longer than the job has left.
  const bool is_wanted = plan_.model().checkpoint || (options_.wall_time && plan_.model().far_field);
  if (!is_last || (is_wanted && !pass.was_over)) save(pass.place, *pass.simulation, is_last);
  add_seconds(*pass.simulation);
}

}  // namespace yeenest
