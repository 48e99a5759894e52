#include <fmt/format.h>

#include "src/case/vec3.hpp"
#include "src/mesh/constants.hpp"
#include "src/output/output_folder.hpp"
#include "src/run/agree.hpp"
#include "src/run/job_facts.hpp"
#include "src/run/memory_check.hpp"
#include "src/run/simulation.hpp"

namespace yeenest {
namespace {

constexpr std::int64_t default_energy_interval = 200;

class Job {
 public:
  Job(const Case& model, const RunOptions& options)
      : model_(model),
        options_(options),
        ranks_(MPI_COMM_WORLD),
        plan_(model, ranks_),
        folder_(options.output) {
    summary_.time_step = plan_.time_step();
    summary_.cells = plan_.report().cells;
    summary_.warnings = plan_.report().warnings;
  }

  Summary run() {
    check_memory(model_, ranks_, static_cast<double>(plan_.report().partition[ranks_.rank()].bytes));
    on_root<InputError>([&] { claim_folder(); });
    if (options_.on_start) options_.on_start(plan_.report());
    Simulation simulation(plan_, ranks_);
    std::ranges::copy(simulation.warnings(), std::back_inserter(summary_.warnings));
    ranks_.barrier();
    summary_.setup_seconds = watch_.seconds();
    step_to_end(simulation);
    write_results(simulation);
    return summary_;
  }

 private:
  template <class Error, class Work>
  void on_root(Work work) const {
    agree<Error>(ranks_, [&] {
      if (ranks_.is_root()) work();
    });
  }

  void claim_folder() const {
    if (!options_.overwrite && folder_.has("results.h5")) {
      throw InputError(
          fmt::format("{} holds results already; choose another folder with -o, or pass --overwrite",
                      options_.output.string()));
    }
    folder_.prepare();
  }

  bool has_levelled_off(const Simulation& simulation) const {
    const Box domain = plan_.scene().hierarchy().root().bounds();
    const double wait = std::max(4 * plan_.sources_end(), 40 * norm(domain.max - domain.min) / c0);
    return simulation.energy().has_levelled_off(plan_.sources_end(), wait);
  }

  /// Empty while the run goes on.
  std::string stop_reason(const Simulation& simulation) const {
    const RunSettings& run = model_.run;
    if (run.decay && simulation.time() > plan_.sources_end() && simulation.energy().has_decayed(*run.decay))
      return "decay";
    if (plan_.report().steps) {
      if (simulation.step() < *plan_.report().steps) return "";
      return simulation.step() == run.steps ? "steps" : "duration";
    }
    return has_levelled_off(simulation) ? "energy_levelled_off" : "";
  }

  void step_to_end(Simulation& simulation) {
    const Stopwatch stepping;
    const std::int64_t every = model_.energy.every.value_or(default_energy_interval);
    const std::int64_t last = plan_.report().steps.value_or(INT64_MAX);
    while ((summary_.stop_reason = stop_reason(simulation)).empty()) {
      simulation.advance(std::min(every, last - simulation.step()));
      simulation.record_energy();
      const EnergyRecord& energy = simulation.energy();
      if (options_.on_progress)
        options_.on_progress(
            {simulation.step(), simulation.step(), stepping.seconds(), energy.stored(), energy.peak()});
    }
    summary_.steps = simulation.step();
    summary_.stepping_seconds = stepping.seconds();
    summary_.cells_per_second =
        static_cast<double>(summary_.cells) * static_cast<double>(summary_.steps) / summary_.stepping_seconds;
    if (model_.run.decay && summary_.stop_reason != "decay" && has_levelled_off(simulation)) {
      summary_.warnings.push_back(
          located(model_, "run.decay",
                  fmt::format("the energy levelled off at {:.1f} dB: a pulse with a DC "
                              "part leaves charge behind, and a closed lossless model keeps its energy; give "
                              "the pulse a `frequency`, or end the run "
                              "by `duration`",
                              10 * std::log10(simulation.energy().stored() / simulation.energy().peak()))));
    }
  }

  void write_results(Simulation& simulation) {
    Hdf5File file(folder_.draft_path("results.h5"), Hdf5File::Mode::create, ranks_);
    file.set_attribute("/", "format", results_format);
    simulation.write(file, "");
    file.close();
    const JobFacts job = gather_job_facts(ranks_, simulation.stepper().timers().seconds());
    summary_.total_seconds = watch_.seconds();
    on_root<RunError>([&] {
      folder_.publish("results.h5");
      folder_.write_text("summary.json", summary_json(summary_, job));
    });
  }

  const Stopwatch watch_;
  const Case& model_;
  const RunOptions& options_;
  Communicator ranks_;
  Plan plan_;
  OutputFolder folder_;
  Summary summary_;
};

}  // namespace

Summary run(const Case& model, const RunOptions& options) { return Job(model, options).run(); }

}  // namespace yeenest
