#pragma once

#include "src/output/checkpoint.hpp"
#include "src/run/checkpoint_timer.hpp"
#include "src/run/job_facts.hpp"
#include "src/run/pass/stop_rules.hpp"

namespace yeenest {

/// A pass that has reached its end.
struct EndedPass {
  std::unique_ptr<Simulation> simulation;
  std::unique_ptr<StopRules> rules;
  CheckpointPlace place;
  bool was_over = false;  ///< in the checkpoint already
};

/// Steps the passes of a job in turn, each from the start or from a checkpoint, and keeps their checkpoints.
/// What they cost, and why they stopped, goes into `summary`. All methods are collective.
class Passes {
 public:
  Passes(const Plan& plan, const RunOptions& options, const OutputFolder& folder, const Communicator& ranks,
         const Stopwatch& job_watch, Summary& summary);

  /// Whether there is a checkpoint to go on from. Throws InputError if it does not fit the case.
  bool resume();
  bool has_finished_pass() const;

  /// `plan` is the job's, or that of one of its wavevectors. There is nothing if the job has to stop.
  std::optional<EndedPass> run_next(const Plan& plan, int driven_port, int wavevector_run = 0);

  /// So that a restart need not step it again. Only the last pass keeps its fields.
  void keep(const EndedPass& pass, bool is_last);

  JobFacts job_facts() const;

  /// For a job that resumed, and had to stop again after little but set-up and checkpoint.
  void warn_of_little_progress(Diagnostics& found) const;

 private:
  bool has(const std::string& name) const;
  void recall_checkpoint_time();
  std::unique_ptr<Simulation> set_up(const Plan& plan, const CheckpointPlace& place);
  void save(CheckpointPlace place, Simulation& simulation, bool with_fields);
  void poll(const EndedPass& pass);
  void step_to_end(const Plan& plan, const EndedPass& pass, int wavevector_run);
  void add_seconds(Simulation& simulation);

  const Plan& plan_;
  const RunOptions& options_;
  const OutputFolder& folder_;
  Communicator ranks_;
  const Stopwatch& job_watch_;
  Summary& summary_;
  Checkpoints checkpoints_;
  CheckpointTimer checkpoint_timer_;
  std::optional<CheckpointPlace> resumed_;
  int next_pass_ = 0;
  std::int64_t steps_taken_ = 0;
  double updates_ = 0;
  PhaseSeconds phase_seconds_{};
};

}  // namespace yeenest
