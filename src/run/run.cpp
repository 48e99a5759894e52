#include "src/run/run.hpp"

#include <fmt/format.h>

#include "decomposition/mpi_runtime.hpp"
#include "src/base/agree.hpp"
#include "src/case/cell/incidence.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/plan/group_choice.hpp"
#include "src/run/checkpoints/resumed_case.hpp"
#include "src/run/job_results.hpp"
#include "src/run/prepare_folder.hpp"

namespace yeenest {
namespace {

/// One call of run(): all passes, from the start or from a checkpoint, to the end or to an early stop.
class Job {
 public:
  Job(const Case& model, const RunOptions& options, const std::vector<OtherAngle>& others,
      bool has_progressed)
      : model_(model),
        options_(options),
        others_(others),
        ranks_(session_ranks()),
        plan_(model, ranks_),
        results_(plan_, options.output, ranks_, summary_),
        passes_(plan_, options, results_.folder(), ranks_, watch_, summary_, has_progressed) {}

  std::vector<Summary> run() {
    require_memory(model_, ranks_, plan_.report());
    Report report = plan_.report();
    report.rank_groups = choose_groups(plan_, ranks_, options_.groups);
    prepare_folder();
    try {
      has_angle(model_) ? run_scan(std::move(report)) : run_passes(report);
      passes_.files().gather();
      passes_.warn_of_little_progress(results_.diagnostics());
      results_.publish(options_, passes_.job_facts(), watch_);
    } catch (const RunError&) {
      results_.discard_draft();
      throw;
    } catch (const InputError&) {
      results_.discard_draft();
      throw;
    }
    other_summaries_.insert(other_summaries_.begin(), summary_);
    return other_summaries_;
  }

 private:
  using CellPasses = std::vector<std::vector<PassWaves>>;  // [pass][frequency]

  void prepare_folder() {
    if (passes_.resume()) {
      agree_on_root<InputError>(ranks_, [&] { results_.folder().prepare(); });
      if (passes_.files().was_spread()) passes_.files().spread();
      return;
    }
    agree_on_root<InputError>(ranks_, [&] { prepare_for_run(results_.folder(), model_, options_); });
    if (options_.restart)
      results_.diagnostics().warn(
          {Code{"no_checkpoint"}.name, "",
           fmt::format("{} holds no checkpoint, so the run started from step 0", options_.output.string())});
  }

  /// Of the job, or of the run of a scan with this number.
  std::vector<PassOrder> orders_of(const std::optional<ScanRun>& run = {}, int number = 0) const {
    const std::vector<int> ports = plan_.driven_ports();
    std::vector<PassOrder> orders;
    orders.reserve(ports.size());
    for (int index = std::max(0, number - 1) * static_cast<int>(ports.size()); const int port : ports)
      orders.push_back({index++, port, number, run});
    return orders;
  }

  void run_passes(const Report& report) {
    if (options_.on_start) options_.on_start(report);
    if (passes_.should_step_ahead(report.rank_groups) && !passes_.step_ahead(orders_of(), report.rank_groups))
      return;
    CellPasses cell_passes;
    for (const PassOrder& order : orders_of()) {
      const std::optional<EndedPass> pass = passes_.run(plan_, order);
      if (!pass) return;
      passes_.keep(*pass, order.driven_port == plan_.driven_ports().back());
      if (!passes_.has_time_for_results(*pass)) return;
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

  /// The runs that sharp features call for depend on all before them, and so go in turn.
  bool step_planned_runs(const AngleScan& scan, const Report& report) {
    if (!passes_.should_step_ahead(report.rank_groups)) return true;
    std::vector<PassOrder> orders;
    for (int number = 1; const ScanRun& run : scan.planned_runs())
      std::ranges::move(orders_of(run, number++), std::back_inserter(orders));
    return passes_.step_ahead(std::move(orders), report.rank_groups);
  }

  void run_scan(Report report) {
    std::vector<double> angles{angle_of(model_)};
    for (const OtherAngle& other : others_) angles.push_back(angle_of(other.model));
    AngleScan scan = plan_.scan_of(angles);
    report.wavevector_runs = scan.runs();
    if (const int passes = scan.runs().planned * static_cast<int>(plan_.driven_ports().size());
        passes != report.rank_groups.passes)
      report.rank_groups = choose_groups(plan_, ranks_, options_.groups, passes);
    if (options_.on_start) options_.on_start(report);
    if (!step_planned_runs(scan, report)) return;
    for (std::optional<ScanRun> run = next_run(scan); run;) {
      const Plan plan(model_, ranks_, {}, run);
      const int number = static_cast<int>(scan.wavenumbers().size()) + 1;
      CellPasses cell_passes;
      for (const PassOrder& order : orders_of(std::exchange(run, std::nullopt), number)) {
        const std::optional<EndedPass> pass = passes_.run(plan, order);
        if (!pass) return;
        cell_passes.push_back(pass->simulation->cell()->waves(pass->simulation->time()));
        const bool ends_run = order.driven_port == plan.driven_ports().back();
        if (ends_run) {
          scan.add(plan.wavenumber(), responses_of(plan, cell_passes));
          run = next_run(scan);
        }
        passes_.keep(*pass, ends_run && !run);
        if (!passes_.has_time_for_results(*pass)) return;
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
                              const std::vector<OtherAngle>& others, bool has_progressed) {
  const std::optional<Case> older = case_of_older_checkpoint(model, options);
  return Job(older ? *older : model, options, others, has_progressed).run();
}

Summary run(const Case& model, const RunOptions& options) {
  return run_with(model, options, {}, false).front();
}

}  // namespace yeenest
