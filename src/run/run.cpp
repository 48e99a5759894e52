#include <fmt/format.h>

#include "src/base/agree.hpp"
#include "src/case/fitted_materials.hpp"
#include "src/output/checkpoint.hpp"
#include "src/output/names.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/ports/scattering.hpp"
#include "src/run/antenna_results.hpp"
#include "src/run/checkpoint_timer.hpp"
#include "src/run/describe.hpp"
#include "src/run/job_facts.hpp"
#include "src/run/prepare_folder.hpp"
#include "src/run/resonance_report.hpp"
#include "src/run/pass/result_checks.hpp"
#include "src/run/resumed_case.hpp"
#include "src/run/pass/stop_rules.hpp"

namespace yeenest {
namespace {

/// One call of run(): all passes, from the start or from a checkpoint, to the end or to an early stop.
class Job {
 public:
  Job(const Case& model, const RunOptions& options)
      : model_(model),
        options_(options),
        ranks_(Communicator::world()),
        plan_(model, ranks_),
        folder_(options.output),
        checkpoints_(folder_, ranks_, fingerprints(model, plan_.time_step(), plan_.substeps().counts()),
                     packed_fits(model)),
        checkpoint_timer_(plan_, options, ranks_, watch_),
        scattering_(model, plan_.placement().ports),
        antennas_(plan_, ranks_),
        diagnostics_(model) {
    summary_.time_step = plan_.time_step();
    summary_.mode_seconds = plan_.placement().mode_seconds;
    summary_.cells = plan_.report().cells;
    for (const Diagnostic& warning : plan_.report().diagnostics) diagnostics_.warn(warning);
  }

  Summary run() {
    require_memory(model_, ranks_, plan_.report());
    prepare_folder();
    if (options_.on_start) options_.on_start(plan_.report());
    try {
      for (int pass = 0; pass < passes() && summary_.finished; ++pass) run_pass(pass);
      conclude();
    } catch (const RunError&) {
      if (ranks_.is_root()) folder_.remove_draft(results_name);
      throw;
    }
    return summary_;
  }

 private:
  int passes() const { return static_cast<int>(plan_.driven_ports().size()); }
  bool has_scattering() const { return plan_.driven_ports().front() > 0; }
  bool has(const std::string& name) const { return ranks_.any(ranks_.is_root() && folder_.has(name)); }

  void prepare_folder() {
    if (options_.restart && has(checkpoint_name)) {
      agree_on_root<InputError>(ranks_, [&] { folder_.prepare(); });
      resumed_ = checkpoints_.inspect(checkpoint_name);
      if (plan_.report().steps.value_or(INT64_MAX) >= resumed_->step) return;
      refuse(model_, Code{"ends_before_checkpoint"}, "run",
             fmt::format("ends at step {}, before the checkpoint's step {}; lengthen it",
                         *plan_.report().steps, resumed_->step));
    }
    agree_on_root<InputError>(ranks_, [&] { prepare_for_run(folder_, model_, options_); });
    if (options_.restart && !has(finished_pass_name(0)))
      diagnostics_.warn(
          {Code{"no_checkpoint"}.name, "",
           fmt::format("{} holds no checkpoint, so the run started from step 0", options_.output.string())});
  }

  /// A pass where the checkpoints left it. One that has ended, but not where this case ends it, starts again.
  std::unique_ptr<Simulation> set_up(int pass) {
    const auto fresh = [&] {
      return std::make_unique<Simulation>(plan_, ranks_, plan_.driven_ports()[pass], &folder_);
    };
    auto simulation = fresh();
    if (resumed_ && resumed_->pass == pass) {
      checkpoints_.restore(checkpoint_name, [&](Archive& archive) { simulation->archive(archive, true); });
      summary_.resumed_from_step = simulation->step();
    } else if (options_.restart && has(finished_pass_name(pass))) {
      checkpoints_.inspect(finished_pass_name(pass));
      checkpoints_.restore(finished_pass_name(pass),
                           [&](Archive& archive) { simulation->archive(archive, false); });
      if (!StopRules(plan_, *simulation).reason().empty() &&
          simulation->step() <= plan_.report().steps.value_or(INT64_MAX))
        return simulation;
      simulation.reset();
      simulation = fresh();
    }
    return simulation;
  }

  void save(int pass, Simulation& simulation, bool with_fields) {
    const Stopwatch saving;
    simulation.stepper().timers().enter(Phase::checkpoint);
    checkpoints_.save(with_fields ? checkpoint_name : finished_pass_name(pass),
                      {pass, simulation.driven_port(), simulation.step()},
                      with_fields ? plan_.checkpoint_bytes() : 0,
                      [&](Archive& archive) { simulation.archive(archive, with_fields); });
    simulation.stepper().timers().pause();
    if (!with_fields) return;
    checkpoint_timer_.note_checkpoint(saving.seconds());
    resumed_.reset();  // that file is gone
  }

  void poll(int pass, Simulation& simulation) {
    const CheckpointTimer::Orders orders = checkpoint_timer_.poll(simulation.step());
    if (orders.checkpoint) save(pass, simulation, true);
    summary_.stop_reason = orders.stop;
    summary_.finished = orders.stop.empty();
  }

  void step_to_end(int pass, Simulation& simulation, StopRules& rules) {
    const Stopwatch stepping;
    const std::int64_t every = plan_.energy_interval();
    const std::int64_t last = plan_.report().steps.value_or(INT64_MAX);
    // Passes may be too short to reach a poll of their own.
    if (steps_taken_ > 0 && summary_.stop_reason.empty()) poll(pass, simulation);
    while (summary_.stop_reason.empty()) {
      const std::int64_t poll_step = checkpoint_timer_.next_poll(simulation.step());
      const std::int64_t steps =
          std::min({poll_step, next_multiple(simulation.step(), every), last}) - simulation.step();
      simulation.advance(steps);
      steps_taken_ += steps;
      const std::int64_t step = simulation.step();
      step % every == 0 || step == last ? simulation.record_energy(step % every != 0)
                                        : simulation.check_finite();
      if (options_.on_progress) {
        options_.on_progress({simulation.driven_port(), step, steps_taken_,
                              summary_.stepping_seconds + stepping.seconds(), simulation.energy().stored(),
                              simulation.energy().peak(), rules.steps_left(), rules.settled_to()});
      }
      summary_.stop_reason = rules.reason();
      if (step == poll_step && summary_.stop_reason.empty()) poll(pass, simulation);
    }
    summary_.steps = simulation.step();
    summary_.stepping_seconds += stepping.seconds();
  }

  void run_pass(int pass) {
    const double start = pass == 0 ? 0 : watch_.seconds();
    const std::unique_ptr<Simulation> simulation = set_up(pass);
    ranks_.barrier();
    summary_.setup_seconds += watch_.seconds() - start;
    StopRules rules(plan_, *simulation);
    summary_.stop_reason = rules.reason();
    const bool was_over = !summary_.stop_reason.empty();
    step_to_end(pass, *simulation, rules);
    if (summary_.finished) {
      const bool is_last = pass + 1 == passes();
      if (!is_last || (model_.checkpoint && !was_over)) save(pass, *simulation, is_last);
      const std::vector<Settling> settlings = simulation->settlings();
      for (const Settling& settling : settlings)
        summary_.settled_to = std::max(summary_.settled_to.value_or(0), std::ranges::max(settling.errors));
      rules.check_ending(settlings, diagnostics_);
      check_powers(plan_, *simulation, settlings, diagnostics_);
      write_pass(pass, *simulation, settlings);
    }
    std::ranges::transform(phase_seconds_, simulation->stepper().timers().seconds(), phase_seconds_.begin(),
                           std::plus{});
  }

  void write_pass(int pass, Simulation& simulation, const std::vector<Settling>& settlings) {
    Hdf5File file(folder_.draft_path(results_name),
                  pass == 0 ? Hdf5File::Mode::create : Hdf5File::Mode::update, ranks_);
    simulation.write(file, settlings);
    antennas_.add_pass(simulation, diagnostics_);
    report_resonances(plan_, simulation, file, summary_, diagnostics_);
    if (has_scattering())
      scattering_.add_pass(simulation.driven_port(), simulation.port_spectra(), settlings.front().errors);
    if (pass + 1 == passes()) {
      if (has_scattering()) {
        check_scattering(plan_, scattering_, ranks_, diagnostics_);
        scattering_.write(file);
      }
      describe_run(file, plan_, summary_);
    }
    file.close();
  }

  void conclude() {
    if (summary_.finished)
      summary_.figures = antennas_.conclude(folder_.draft_path(results_name), scattering_);
    const JobFacts job = gather_job_facts(ranks_, phase_seconds_);
    summary_.cells_per_second =
        steps_taken_ == 0
            ? 0
            : plan_.report().updates_per_step * static_cast<double>(steps_taken_) / summary_.stepping_seconds;
    summary_.diagnostics = diagnostics_.warnings();
    summary_.warnings = messages_of(summary_.diagnostics);
    summary_.total_seconds = watch_.seconds();
    agree_on_root<RunError>(ranks_, [&] {
      if (options_.overwrite && !summary_.finished) remove_results(folder_);
      if (summary_.finished) {
        if (folder_.has(results_name)) folder_.remove_matching("", touchstone_pattern);
        if (has_scattering()) scattering_.write_touchstone(folder_);
        folder_.publish(results_name);
      }
      folder_.remove_draft(results_name);
      folder_.write_text(summary_name, to_json(summary_, job));
      if (summary_.finished && !model_.checkpoint) folder_.remove_matching("", checkpoint_pattern);
    });
  }

  const Stopwatch watch_;
  const Case& model_;
  const RunOptions& options_;
  Communicator ranks_;
  Plan plan_;
  OutputFolder folder_;
  Checkpoints checkpoints_;
  CheckpointTimer checkpoint_timer_;
  Scattering scattering_;
  AntennaResults antennas_;
  Diagnostics diagnostics_;
  std::optional<CheckpointPlace> resumed_;
  std::int64_t steps_taken_ = 0;
  PhaseSeconds phase_seconds_{};
  Summary summary_;
};

}  // namespace

Summary run(const Case& model, const RunOptions& options) {
  const std::optional<Case> older = case_of_older_checkpoint(model, options);
  return Job(older ? *older : model, options).run();
}

}  // namespace yeenest
