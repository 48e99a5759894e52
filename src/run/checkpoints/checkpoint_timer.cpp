#include "src/run/checkpoints/checkpoint_timer.hpp"

#include "src/monitors/monitor.hpp"

namespace yeenest {

bool is_out_of_time(const RunOptions& options, double elapsed, double ahead) {
  return options.wall_time &&
         elapsed + 2 * ahead > *options.wall_time - std::min(30.0, *options.wall_time / 5);
}

CheckpointTimer::CheckpointTimer(const Plan& plan, const RunOptions& options, const Communicator& ranks,
                                 const Stopwatch& job_watch)
    : plan_(plan),
      options_(options),
      ranks_(ranks),
      job_watch_(job_watch),
      groups_(static_cast<double>(plan.partition().ranks()) / ranks.size()),
      checkpoint_steps_(plan.model().checkpoint.value_or(CheckpointSettings{}).steps.value_or(INT64_MAX)) {
  // About half a second of work, in whole batches that divide the default energy interval.
  const double cost = groups_ * std::ranges::max(plan.report().partition, {}, &RankReport::cost).cost;
  interval_ = cost < 1e6 ? 200 : cost < 2e7 ? 40 : 8;
}

double CheckpointTimer::seconds_to_next_stop() const {
  constexpr double slow_disk = 100e6;  // bytes a second
  return stretch_seconds_ + measured_seconds_.value_or(groups_ * plan_.checkpoint_bytes() / slow_disk);
}

bool CheckpointTimer::has_time_left() const {
  return !ranks_.any(
      is_out_of_time(options_, job_watch_.seconds() + seconds_to_next_stop(), seconds_to_next_stop()));
}

std::int64_t CheckpointTimer::next_poll(std::int64_t step) const {
  return std::min(next_multiple(step, interval_), next_multiple(step, checkpoint_steps_));
}

CheckpointTimer::Orders CheckpointTimer::poll(std::int64_t step) {
  enum Urgency { none, checkpoint, wall_time, signal };
  stretch_seconds_ = since_poll_.lap();
  const std::optional<CheckpointSettings>& regular = plan_.model().checkpoint;
  Urgency own = none;
  if ((step > 0 && step % checkpoint_steps_ == 0) ||
      (regular && since_checkpoint_.seconds() >= regular->seconds.value_or(HUGE_VAL)))
    own = checkpoint;
  if (is_out_of_time(options_, job_watch_.seconds(), seconds_to_next_stop())) own = wall_time;
  if (options_.stop_requested && options_.stop_requested()) own = signal;
  const auto agreed = static_cast<Urgency>(static_cast<int>(ranks_.max(own)));
  return {agreed != none, agreed == signal ? "signal" : agreed == wall_time ? "wall_time" : ""};
}

void CheckpointTimer::note_checkpoint(double seconds) {
  measured_seconds_ = seconds;
  since_checkpoint_.lap();
  since_poll_.lap();
}

}  // namespace yeenest
