#pragma once

#include "src/plan/plan.hpp"
#include "src/scheme/timers.hpp"

namespace yeenest {

/// Decides when to take a checkpoint and when to stop early. It polls the ranks at fixed steps, so the clock
/// and signals never change what is computed.
class CheckpointTimer {
 public:
  struct Orders {
    bool checkpoint = false;
    std::string stop;  ///< the reason, if the job is to stop after the checkpoint
  };

  CheckpointTimer(const Plan& plan, const RunOptions& options, const Communicator& ranks,
                  const Stopwatch& job_watch);

  /// The job's own set-up does not come again.
  void start_stepping() { since_poll_.lap(); }

  /// The next step at which to poll.
  std::int64_t next_poll(std::int64_t step) const;

  /// Collective.
  Orders poll(std::int64_t step);

  void note_checkpoint(double seconds);

  /// What the last checkpoint took, in this job or an earlier one.
  std::optional<double> measured_seconds() const { return measured_seconds_; }

  /// Whether to go on after a checkpoint for the wall time, which may have been far quicker than was thought.
  /// Collective.
  bool has_time_left() const;

 private:
  double seconds_to_next_stop() const;

  const Plan& plan_;
  const RunOptions& options_;
  Communicator ranks_;
  const Stopwatch& job_watch_;
  double groups_;  // of this size, which share the plan's ranks and the disk
  std::int64_t interval_;
  std::int64_t checkpoint_steps_;
  std::optional<double> measured_seconds_;
  double stretch_seconds_ = 0;  // between two polls
  Stopwatch since_poll_;
  Stopwatch since_checkpoint_;
};

/// Whether a job that has run for `elapsed` seconds must stop, if it needs `ahead` more to reach its next
/// chance to.
bool is_out_of_time(const RunOptions& options, double elapsed, double ahead);

}  // namespace yeenest
