#pragma once

#include "src/run/checkpoints/checkpoint_timer.hpp"
#include "src/run/checkpoints/pass_files.hpp"
#include "src/run/job_facts.hpp"
#include "src/run/pass/stop_rules.hpp"
#include "src/run/side_by_side.hpp"

namespace yeenest {

/// A pass that has reached its end.
struct EndedPass {
  std::unique_ptr<Simulation> simulation;
  std::unique_ptr<StopRules> rules;
  PassOrder order;
  bool was_over = false;  ///< in the checkpoint already
  bool has_fields = true;
};

/// Steps the passes of a job, each from the start or from a checkpoint, and keeps their checkpoints.
/// What they cost, and why they stopped, goes into `summary`. All methods are collective.
class Passes {
 public:
  /// `has_progressed` if the job has done other work already, and so may stop before it has taken a step.
  Passes(const Plan& plan, const RunOptions& options, const OutputFolder& folder, const Communicator& ranks,
         const Stopwatch& job_watch, Summary& summary, bool has_progressed);

  /// Whether there is a checkpoint to go on from. Throws InputError if it does not fit the case.
  bool resume();
  PassFiles& files() { return files_; }

  /// Whether step_ahead() is of use, on so many groups.
  bool should_step_ahead(const RankGroups& choice) const;

  /// Steps passes to their ends, side by side if that is faster, and only keeps their checkpoints. run() then
  /// finds them over, just as after a restart. False if the job has to stop.
  bool step_ahead(std::vector<PassOrder> orders, const RankGroups& choice);

  /// On all ranks. `plan` is the job's, or that of one of its wavevectors. There is nothing if the job has to
  /// stop.
  std::optional<EndedPass> run(const Plan& plan, const PassOrder& order);

  /// So that a restart need not step it again. Only the last pass keeps its fields.
  void keep(const EndedPass& pass, bool is_last);

  /// Whether the job goes on to write the results of a pass that is kept, and of the later ones that are
  /// over. Throws InputError if no job with this wall time could.
  bool has_time_for_results(const EndedPass& pass);

  JobFacts job_facts() const;

  /// For a job that resumed, and had to stop again after little but set-up and checkpoint.
  void warn_of_little_progress(Diagnostics& found) const;

 private:
  struct Tally {
    bool has_progressed = false;
    std::int64_t steps = 0;
    double updates = 0;
    PhaseSeconds phase_seconds{};
  };

  Passes(const Passes& all, const Group& group, Summary& summary);

  void recall_checkpoint_time();
  void set_up(const Plan& plan, EndedPass& pass);
  void save_fields(const EndedPass& pass);
  void keep_records(const EndedPass& pass);
  void stop(const std::string& reason);
  bool stops_before(double seconds);
  void poll(const EndedPass& pass);
  void step_to_end(const Plan& plan, const EndedPass& pass);
  void step_in_turn(const std::vector<PassOrder>& orders);
  void take_over(const Summary& own, const Tally& tally, double checkpoint_seconds);
  void add_seconds(Simulation& simulation);

  const Plan& plan_;  // for all ranks
  const RunOptions& options_;
  const OutputFolder& folder_;
  Communicator ranks_;
  const Stopwatch& job_watch_;
  Summary& summary_;
  PassFiles files_;
  CheckpointTimer checkpoint_timer_;
  Tally tally_;
  bool has_set_up_ = false;
  int passes_ahead_ = 0;
  bool keeps_last_fields_ = false;  // of those
  bool has_stepped_ahead_ = false;
  Stopwatch since_pass_;
  double seconds_between_passes_ = 0;
  std::optional<double> transform_seconds_;
};

}  // namespace yeenest
