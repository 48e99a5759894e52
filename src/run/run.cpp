#include "src/run/run.hpp"

#include <fmt/format.h>

#include "decomposition/mpi_runtime.hpp"
#include "src/base/agree.hpp"
#include "src/case/cell/incidence.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/run/job_results.hpp"
#include "src/run/prepare_folder.hpp"
#include "src/run/resumed_case.hpp"

namespace yeenest {
namespace {

/// One call of run(): all passes, from the start or from a checkpoint, to the end or to an early stop.
class Job {
 public:
  Job(const Case& model, const RunOptions& options, const std::vector<OtherAngle>& others)
      : model_(model),
        options_(options),
        others_(others),
        ranks_(session_ranks()),
        plan_(model, ranks_),
        results_(plan_, options.output, ranks_, summary_),
        passes_(plan_, options, results_.folder(), ranks_, watch_, summary_) {}

  std::vector<Summary> run() {
    require_memory(model_, ranks_, plan_.report());
    prepare_folder();
    try {
      has_angle(model_) ? run_scan() : run_passes();
      passes_.warn_of_little_progress(results_.diagnostics());
      results_.publish(options_, passes_.job_facts(), watch_);
    } catch (const RunError&) {
      results_.discard_draft();
      throw;
    }
    other_summaries_.insert(other_summaries_.begin(), summary_);
    return other_summaries_;
  }

 private:
  using CellPasses = std::vector<std::vector<PassWaves>>;  // [pass][frequency]

  void prepare_folder() {
    if (passes_.resume()) return agree_on_root<InputError>(ranks_, [&] { results_.folder().prepare(); });
    agree_on_root<InputError>(ranks_, [&] { prepare_for_run(results_.folder(), model_, options_); });
    if (options_.restart && !passes_.has_finished_pass())
      results_.diagnostics().warn(
          {Code{"no_checkpoint"}.name, "",
           fmt::format("{} holds no checkpoint, so the run started from step 0", options_.output.string())});
  }

  void run_passes() {
    if (options_.on_start) options_.on_start(plan_.report());
    CellPasses cell_passes;
    for (const int port : plan_.driven_ports()) {
      const std::optional<EndedPass> pass = passes_.run_next(plan_, port);
      if (!pass) return;
      passes_.keep(*pass, port == plan_.driven_ports().back());
      results_.add_pass(*pass);
      if (CellPass* cell = pass->simulation->cell(); cell != nullptr && cell->monitor().is_whole())
        cell_passes.push_back(cell->waves(pass->simulation->time()));
    }
    // A checkpoint of the first release has no orders, and gives the results that it would have given there.
    if (cell_passes.size() == plan_.driven_ports().size())
      results_.add_cell(responses_of(plan_, cell_passes));
  }

  static std::vector<CellResponse> responses_of(const Plan& plan, const CellPasses& passes) {
    std::vector<CellResponse> responses;
    for (const double frequency : plan.model().s_parameters->frequencies) {
      std::vector<PassWaves> waves;
      for (const auto& pass : passes) waves.push_back(pass[responses.size()]);
      CellResponse place{frequency, grid_omega(frequency, plan.time_step()), plan.wavenumber(),
                         plan.driven_indices()};
      responses.push_back(waves.front().waves.incident.empty()
                              ? std::move(place)
                              : response_of(*plan.cell(), waves, std::move(place)));
    }
    return responses;
  }

  /// The root has the results, and so decides.
  std::optional<ScanRun> next_run(const AngleScan& scan) const {
    std::vector<double> packed;
    if (const std::optional<double> k = ranks_.is_root() ? scan.next_wavenumber() : std::nullopt) {
      const std::vector<bool> is_needed = scan.needed_at(*k);
      packed.assign(is_needed.begin(), is_needed.end());
      packed.push_back(*k);
    }
    ranks_.broadcast(packed, 0);
    if (packed.empty()) return std::nullopt;
    return ScanRun{packed.back(), {packed.begin(), packed.end() - 1}, scan.wavenumbers().empty()};
  }

  void run_scan() {
    std::vector<double> angles{angle_of(model_)};
    for (const OtherAngle& other : others_) angles.push_back(angle_of(other.model));
    AngleScan scan = plan_.scan_of(angles);
    Report report = plan_.report();
    report.wavevector_runs = scan.runs();
    if (options_.on_start) options_.on_start(report);
    for (std::optional<ScanRun> run = next_run(scan); run;) {
      const Plan plan(model_, ranks_, {}, std::exchange(run, std::nullopt));
      const int number = static_cast<int>(scan.wavenumbers().size()) + 1;
      CellPasses cell_passes;
      for (const int port : plan.driven_ports()) {
        const std::optional<EndedPass> pass = passes_.run_next(plan, port, number);
        if (!pass) return;
        cell_passes.push_back(pass->simulation->cell()->waves(pass->simulation->time()));
        const bool ends_run = port == plan.driven_ports().back();
        if (ends_run) {
          scan.add(plan.wavenumber(), responses_of(plan, cell_passes));
          run = next_run(scan);
        }
        passes_.keep(*pass, ends_run && !run);
        number == 1 ? results_.add_pass(*pass) : pass->rules->check_ending({}, results_.diagnostics());
      }
    }
    for (std::size_t other = 0; other < others_.size(); ++other) publish_other(scan, other);
    results_.add_cell(scan.responses_at(0), scan.wavenumbers());
  }

  void publish_other(const AngleScan& scan, std::size_t index) {
    const OtherAngle& other = others_[index];
    RunOptions options = options_;
    options.output = other.output;
    options.overwrite = true;
    options.restart = false;
    const Plan plan(other.model, ranks_);
    Summary summary = summary_;
    JobResults results(plan, other.output, ranks_, summary);
    agree_on_root<InputError>(ranks_, [&] { prepare_for_run(results.folder(), other.model, options); });
    results.copy_passes(results_);
    results.add_cell(scan.responses_at(index + 1), scan.wavenumbers());
    results.publish(options, passes_.job_facts(), watch_);
    other_summaries_.push_back(std::move(summary));
  }

  const Stopwatch watch_;
  const Case& model_;
  const RunOptions& options_;
  const std::vector<OtherAngle>& others_;
  Communicator ranks_;
  Plan plan_;
  Summary summary_;
  std::vector<Summary> other_summaries_;
  JobResults results_;
  Passes passes_;
};

}  // namespace

std::vector<Summary> run_with(const Case& model, const RunOptions& options,
                              const std::vector<OtherAngle>& others) {
  const std::optional<Case> older = case_of_older_checkpoint(model, options);
  return Job(older ? *older : model, options, others).run();
}

Summary run(const Case& model, const RunOptions& options) { return run_with(model, options, {}).front(); }

}  // namespace yeenest
