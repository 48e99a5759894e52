#include "src/run/job_results.hpp"

#include <ranges>

#include "src/base/agree.hpp"
#include "src/output/names.hpp"
#include "src/run/cell_checks.hpp"
#include "src/run/describe.hpp"
#include "src/run/pass/result_checks.hpp"
#include "src/run/prepare_folder.hpp"
#include "src/run/resonance_report.hpp"

namespace yeenest {

JobResults::JobResults(const Plan& plan, const std::filesystem::path& output, const Communicator& ranks,
                       Summary& summary)
    : plan_(plan),
      ranks_(ranks),
      summary_(summary),
      folder_(output),
      scattering_(plan.model(), plan.placement().ports),
      antennas_(plan, ranks_),
      diagnostics_(plan.model()) {
  summary_.time_step = plan.time_step();
  summary_.mode_seconds = plan.placement().mode_seconds;
  summary_.cells = plan.report().cells;
  for (const Diagnostic& warning : plan.report().diagnostics) diagnostics_.warn(warning);
}

std::filesystem::path JobResults::draft() const { return folder_.draft_path(results_name); }

void JobResults::discard_draft() const {
  if (ranks_.is_root()) folder_.remove_draft(results_name);
}

void JobResults::add_pass(const EndedPass& pass) {
  Simulation& simulation = *pass.simulation;
  const std::vector<Settling> settlings = simulation.settlings();
  for (const Settling& settling : settlings)
    summary_.settled_to = std::max(summary_.settled_to.value_or(0), std::ranges::max(settling.errors));
  pass.rules->check_ending(settlings, diagnostics_);
  check_powers(plan_, simulation, settlings, diagnostics_);

  Hdf5File file(draft(), pass.order.index == 0 ? Hdf5File::Mode::create : Hdf5File::Mode::update, ranks_);
  simulation.write(file, settlings);
  if (!plan_.is_faded()) antennas_.add_pass(simulation, diagnostics_);
  report_resonances(plan_, simulation, file, summary_, diagnostics_);
  if (has_scattering() && !plan_.is_faded())
    scattering_.add_pass(simulation.driven_port(), simulation.port_spectra(), settlings.front().errors);
  file.close();
}

void JobResults::copy_passes(const JobResults& other) {
  for (const Diagnostic& warning :
       other.diagnostics_.warnings() | std::views::drop(other.plan_.report().diagnostics.size()))
    diagnostics_.warn(warning);
  agree_on_root<RunError>(ranks_, [&] {
    std::filesystem::copy_file(other.draft(), draft(), std::filesystem::copy_options::overwrite_existing);
  });
}

void JobResults::add_cell(std::vector<CellResponse> responses, const std::vector<double>& runs) {
  const CellResults results(plan_.model(), *plan_.cell(), std::move(responses));
  Hdf5File file(draft(), Hdf5File::Mode::update, ranks_);
  results.write(file, runs);
  file.close();
  if (!plan_.is_faded()) return;
  if (ranks_.is_root()) results.add_to(scattering_);
  check_cell_results(plan_, results, ranks_, diagnostics_);
  const auto largest = [&](double CellResponse::*figure) {
    return ranks_.max(ranks_.is_root() ? std::ranges::max(each_of(results.responses(), figure)) : 0);
  };
  if (runs.empty()) return;
  summary_.settled_to = largest(&CellResponse::settled_to);
  summary_.interpolation_error = largest(&CellResponse::interpolation_error);
  summary_.wavevector_runs = static_cast<int>(runs.size());
}

void JobResults::complete_draft() {
  Hdf5File file(draft(), Hdf5File::Mode::update, ranks_);
  if (has_scattering()) {
    check_scattering(plan_, scattering_, ranks_, diagnostics_);
    scattering_.write(file);
  }
  describe_run(file, plan_, summary_);
  file.close();
  summary_.figures = antennas_.conclude(draft(), scattering_);
}

void JobResults::publish(const RunOptions& options, const JobFacts& job, const Stopwatch& job_watch) {
  if (summary_.finished) complete_draft();
  summary_.diagnostics = diagnostics_.warnings();
  summary_.warnings = messages_of(summary_.diagnostics);
  summary_.total_seconds = job_watch.seconds();
  agree_on_root<RunError>(ranks_, [&] {
    if (options.overwrite && !summary_.finished) remove_results(folder_);
    if (summary_.finished) {
      if (folder_.has(results_name)) folder_.remove_matching("", touchstone_pattern);
      if (has_scattering()) scattering_.write_touchstone(folder_);
      folder_.publish(results_name);
    }
    folder_.remove_draft(results_name);
    folder_.write_text(summary_name, to_json(summary_, job));
    if (summary_.finished && !plan_.model().checkpoint) folder_.remove_matching("", checkpoint_pattern);
  });
}

}  // namespace yeenest
