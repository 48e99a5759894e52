#include "src/run/passes.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "decomposition/invariant.hpp"
#include "src/output/names.hpp"
#include "src/plan/group_choice.hpp"

namespace yeenest {
namespace {

/// Less is within the margin of a wall time, and not worth another job.
constexpr double negligible_seconds = 3;

}  // namespace

Passes::Passes(const Plan& plan, const RunOptions& options, const OutputFolder& folder,
               const Communicator& ranks, const Stopwatch& job_watch, Summary& summary, bool has_progressed)
    : plan_(plan),
      options_(options),
      folder_(folder),
      ranks_(ranks),
      job_watch_(job_watch),
      summary_(summary),
      files_(plan, folder, ranks),
      checkpoint_timer_(plan, options, ranks, job_watch),
      tally_{.has_progressed = has_progressed} {}

Passes::Passes(const Passes& all, const Group& group, Summary& summary)
    : plan_(all.plan_),
      options_(group.options),
      folder_(all.folder_),
      ranks_(group.ranks),
      job_watch_(all.job_watch_),
      summary_(summary),
      files_(all.files_, group.ranks),
      checkpoint_timer_(plan_, options_, ranks_, job_watch_),
      tally_{.has_progressed = all.tally_.has_progressed},
      passes_ahead_(all.passes_ahead_),
      keeps_last_fields_(all.keeps_last_fields_) {
  if (const auto seconds = all.checkpoint_timer_.measured_seconds())
    checkpoint_timer_.note_checkpoint(*seconds);
}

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
  JobFacts facts = gather_job_facts(ranks_, tally_.phase_seconds);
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
  if (!options_.restart) return false;
  files_.look();
  if (files_.with_fields().empty() && !files_.has_records()) return false;
  recall_checkpoint_time();
  for (const auto& [pass, file] : files_.with_fields()) {
    if (plan_.report().steps.value_or(INT64_MAX) >= file.place.step) continue;
    refuse(plan_.model(), Code{"ends_before_checkpoint"}, "run",
           fmt::format("ends at step {}, before the checkpoint's step {}; lengthen it", *plan_.report().steps,
                       file.place.step));
  }
  return true;
}

/// A pass where the checkpoints left it. One that has ended, but not where this case ends it, starts again.
void Passes::set_up(const Plan& plan, EndedPass& pass) {
  std::unique_ptr<Simulation>& simulation = pass.simulation;
  const auto fresh = [&] {
    return std::make_unique<Simulation>(plan, ranks_, pass.order.driven_port, &folder_);
  };
  simulation = fresh();
  const std::optional<PassFiles::File> fields = files_.fields_of(pass.order);
  const std::optional<PassFiles::File> records = files_.records_of(pass.order);
  if (records && (!fields || records->place.step > fields->place.step)) {
    files_.restore(*records, [&](Archive& archive) { simulation->archive(archive, false); });
    pass.has_fields = StopRules(plan, *simulation).reason().empty() ||
                      simulation->step() > plan.report().steps.value_or(INT64_MAX);
    if (!pass.has_fields) return;
    simulation.reset();
    simulation = fresh();
  }
  if (!fields) return;
  files_.restore(*fields, [&](Archive& archive) { simulation->archive(archive, true); });
  if (pass.order.index >= passes_ahead_ || !has_stepped_ahead_)
    summary_.resumed_from_step = simulation->step();
}

void Passes::save_fields(const EndedPass& pass) {
  const Stopwatch saving;
  Simulation& simulation = *pass.simulation;
  CheckpointPlace place = pass.order.place();
  place.step = simulation.step();
  simulation.stepper().timers().enter(Phase::checkpoint);
  files_.save_fields(place, [&](Archive& archive) { simulation.archive(archive, true); });
  simulation.stepper().timers().pause();
  checkpoint_timer_.note_checkpoint(saving.seconds());
}

void Passes::keep_records(const EndedPass& pass) {
  Simulation& simulation = *pass.simulation;
  simulation.stepper().timers().enter(Phase::checkpoint);
  if ((pass.has_fields && !pass.was_over) || !files_.has_ended(pass.order)) {
    files_.save_records(pass.order, simulation.step(),
                        [&](Archive& archive) { simulation.archive(archive, false); });
    tally_.has_progressed = true;
  }
  files_.drop_fields(pass.order);
  simulation.stepper().timers().pause();
}

void Passes::stop(const std::string& reason) {
  summary_.stop_reason = reason;
  summary_.finished = reason.empty();
}

/// Between two passes, when the checkpoints have all that was done.
bool Passes::stops_before(double seconds) {
  if (!tally_.has_progressed || !ranks_.any(seconds > negligible_seconds)) return false;
  if (ranks_.any(options_.stop_requested && options_.stop_requested())) {
    stop("signal");
  } else if (ranks_.any(is_out_of_time(options_, job_watch_.seconds(), seconds))) {
    stop("wall_time");
  }
  return !summary_.finished;
}

void Passes::poll(const EndedPass& pass) {
  CheckpointTimer::Orders orders = checkpoint_timer_.poll(pass.simulation->step());
  if (orders.checkpoint) save_fields(pass);
  if (orders.stop == "wall_time" && checkpoint_timer_.has_time_left()) orders.stop.clear();
  stop(orders.stop);
}

void Passes::step_to_end(const Plan& plan, const EndedPass& pass) {
  const Stopwatch stepping;
  Simulation& simulation = *pass.simulation;
  const std::int64_t every = plan.energy_interval();
  const std::int64_t last = plan.report().steps.value_or(INT64_MAX);
  if (tally_.steps == 0) checkpoint_timer_.start_stepping();
  // Passes may be too short to reach a poll of their own.
  if (tally_.steps > 0 && summary_.stop_reason.empty()) poll(pass);
  while (summary_.stop_reason.empty()) {
    const std::int64_t poll_step = checkpoint_timer_.next_poll(simulation.step());
    const std::int64_t steps =
        std::min({poll_step, next_multiple(simulation.step(), every), last}) - simulation.step();
    simulation.advance(steps);
    tally_.steps += steps;
    tally_.has_progressed = true;
    tally_.updates += plan.report().updates_per_step * static_cast<double>(steps);
    const std::int64_t step = simulation.step();
    step % every == 0 || step == last ? simulation.record_energy(step % every != 0)
                                      : simulation.check_finite();
    if (options_.on_progress) {
      options_.on_progress({simulation.driven_port(), step, tally_.steps,
                            summary_.stepping_seconds + stepping.seconds(), simulation.energy().stored(),
                            simulation.energy().peak(), pass.rules->steps_left(), pass.rules->settled_to(),
                            pass.order.wavevector_run});
    }
    summary_.stop_reason = pass.rules->reason();
    if (step == poll_step && summary_.stop_reason.empty()) poll(pass);
  }
  summary_.steps = simulation.step();
  summary_.stepping_seconds += stepping.seconds();
  if (tally_.updates > 0) summary_.cells_per_second = tally_.updates / summary_.stepping_seconds;
}

void Passes::add_seconds(Simulation& simulation) {
  std::ranges::transform(tally_.phase_seconds, simulation.stepper().timers().seconds(),
                         tally_.phase_seconds.begin(), std::plus{});
}

std::optional<EndedPass> Passes::run(const Plan& plan, const PassOrder& order) {
  const bool is_first = !std::exchange(has_set_up_, true);
  if (!is_first && stops_before(seconds_between_passes_)) return std::nullopt;
  const double start = is_first ? 0 : job_watch_.seconds();
  if (order.index == 0 || is_first) since_pass_.lap();
  EndedPass pass{.order = order};
  set_up(plan, pass);
  seconds_between_passes_ = ranks_.max(since_pass_.seconds());
  summary_.setup_seconds += job_watch_.seconds() - start;
  pass.rules = std::make_unique<StopRules>(plan, *pass.simulation);
  summary_.stop_reason = pass.rules->reason();
  pass.was_over = !summary_.stop_reason.empty();
  step_to_end(plan, pass);
  since_pass_.lap();
  if (summary_.finished) return pass;
  add_seconds(*pass.simulation);
  return std::nullopt;
}

void Passes::keep(const EndedPass& pass, bool is_last) {
  // The transform to the far field can take longer than the job has left.
  const bool is_wanted = plan_.model().checkpoint || (options_.wall_time && plan_.model().far_field);
  if (!is_last) keep_records(pass);
  if (is_last && is_wanted && !pass.was_over) save_fields(pass);
  add_seconds(*pass.simulation);
}

/// Results are written by one job, so what one that has to stop spends on them is lost.
bool Passes::should_step_ahead(const RankGroups& choice) const {
  return choice.groups > 1 || (choice.passes > 1 && options_.wall_time &&
                               (plan_.model().far_field || (options_.restart && files_.has_records())));
}

void Passes::step_in_turn(const std::vector<PassOrder>& orders) {
  std::optional<Plan> own_plan;
  for (int planned_run = -1; const PassOrder& order : orders) {
    const bool needs_own_plan = order.run || ranks_.size() != plan_.partition().ranks();
    if (needs_own_plan && std::exchange(planned_run, order.wavevector_run) != order.wavevector_run) {
      own_plan.emplace(plan_.model(), ranks_, CheckOptions{}, order.run);
      ensure(own_plan->time_step() == plan_.time_step(), "all groups take the same time step");
    }
    const std::optional<EndedPass> pass = run(own_plan ? *own_plan : plan_, order);
    if (!pass) return;
    if (order.index + 1 < passes_ahead_ || !keeps_last_fields_ || !pass->has_fields) {
      keep_records(*pass);
    } else if (!pass->was_over) {
      save_fields(*pass);
    }
    add_seconds(*pass->simulation);
  }
}

/// The job is where its first group that stopped is.
void Passes::take_over(const Summary& own, const Tally& tally, double checkpoint_seconds) {
  const auto first = static_cast<int>(ranks_.min(own.finished ? ranks_.size() : ranks_.rank()));
  const auto count = [&](std::int64_t value) {
    const bool counts = first == ranks_.size() || first == ranks_.rank();
    return static_cast<std::int64_t>(ranks_.max(counts ? static_cast<double>(value) : 0));
  };
  summary_.steps = count(own.steps);
  summary_.resumed_from_step = count(own.resumed_from_step);
  stop(ranks_.first(own.finished ? std::nullopt : std::optional(own.stop_reason)).value_or(""));
  summary_.setup_seconds = ranks_.max(own.setup_seconds);
  summary_.stepping_seconds = ranks_.max(own.stepping_seconds);
  tally_.updates = ranks_.sum(tally.updates);
  if (tally_.updates > 0) summary_.cells_per_second = tally_.updates / summary_.stepping_seconds;
  tally_.steps = ranks_.sum(tally.steps);
  tally_.has_progressed = ranks_.any(tally.has_progressed);
  has_set_up_ = true;
  tally_.phase_seconds = tally.phase_seconds;
  if (const double seconds = ranks_.max(checkpoint_seconds); seconds > 0)
    checkpoint_timer_.note_checkpoint(seconds);
  checkpoint_timer_.start_stepping();
}

bool Passes::step_ahead(std::vector<PassOrder> orders, const RankGroups& choice) {
  passes_ahead_ = static_cast<int>(orders.size());
  // Without any fields, a restart would take earlier results for this run's own.
  keeps_last_fields_ = plan_.model().checkpoint ||
                       ranks_.any(ranks_.is_root() && options_.restart && folder_.has(results_name));
  if (options_.restart)
    std::erase_if(orders, [&](const PassOrder& order) { return files_.has_ended(order); });
  const int pending = static_cast<int>(orders.size());
  summary_.groups = pending == choice.passes || choice.groups == 1
                        ? choice.groups
                        : choose_groups(plan_, ranks_, options_.groups, pending).groups;
  if (summary_.groups == 1) {
    step_in_turn(orders);
  } else {
    files_.spread();
    plan_.scene().cut_cache().reset();
    Summary summary;
    Tally tally;
    double checkpoint_seconds = 0;
    work_in_groups(ranks_, summary_.groups, options_, [&](const Group& group) {
      std::vector<PassOrder> share;
      for (int index = group.index; index < pending; index += group.count) share.push_back(orders[index]);
      Passes own(*this, group, summary);
      own.step_in_turn(share);
      tally = own.tally_;
      checkpoint_seconds = own.checkpoint_timer_.measured_seconds().value_or(0);
      if (!group.ranks.is_root()) std::tie(tally.steps, tally.updates) = std::pair{0, 0};
    });
    take_over(summary, tally, checkpoint_seconds);
    if (summary_.finished) files_.look();
  }
  has_stepped_ahead_ = true;
  seconds_between_passes_ = 0;
  return summary_.finished;
}

bool Passes::has_time_for_results(const EndedPass& pass) {
  if (!options_.wall_time) return true;
  if (!transform_seconds_) transform_seconds_ = pass.simulation->seconds_for_far_field();
  // From the second pass on, the time between two has been measured with the results.
  const double per_pass = seconds_between_passes_ + (pass.order.index == 0 ? *transform_seconds_ : 0);
  const double needed = *transform_seconds_ + std::max(0, passes_ahead_ - pass.order.index - 1) * per_pass;
  if (stops_before(needed)) return false;
  // A job that is late already can only go on.
  const double left = *options_.wall_time - ranks_.max(job_watch_.seconds());
  if (tally_.has_progressed || ranks_.any(needed <= std::max(left, negligible_seconds) || left < 0))
    return true;
  throw input_error(
      Code{"no_time_for_results"},
      fmt::format("the steps are kept in {}, but {} about {:.3g} s more, and --wall-time leaves {:.3g} s; "
                  "restart with a longer one or none{}",
                  folder_.path().string(),
                  plan_.model().far_field ? "the far field takes" : "their results take", needed, left,
                  plan_.model().far_field ? ", on more ranks, or with fewer angles" : ""));
}

}  // namespace yeenest
