#include "src/plan/plan.hpp"

#include <numeric>

#include "decomposition/mpi_runtime.hpp"
#include "src/antennas/array_weights.hpp"
#include "src/base/vec3.hpp"
#include "src/case/cell/incidence.hpp"
#include "src/case/sections/energy.hpp"
#include "src/case/validate.hpp"
#include "src/materials/conformal/metal_form.hpp"
#include "src/materials/resolution.hpp"
#include "src/monitors/dft.hpp"
#include "src/plan/absorber/absorber_choice.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/plan/group_choice.hpp"
#include "src/plan/job_memory.hpp"
#include "src/plan/memory_estimate.hpp"
#include "src/plan/substep_choice.hpp"
#include "src/plan/sweep_cost.hpp"
#include "src/plan/time_step.hpp"
#include "src/ports/wave_lines.hpp"
#include "src/sources/pulse.hpp"
#include "src/sources/tfsf_source.hpp"
#include "src/sources/waveforms.hpp"
#include "src/stability/verdicts.hpp"

namespace yeenest {

Plan::Plan(const Case& model, const Communicator& ranks, const CheckOptions& options,
           std::optional<ScanRun> run)
    : model_(model),
      run_(std::move(run)),
      diagnostics_(validate(model)),
      scene_(model,
             checked_hierarchy(model, diagnostics_,
                               run_ ? std::optional(run_->wavenumber * azimuth_of(model)) : std::nullopt),
             band_of(model)),
      costs_(scene_),
      limits_(scene_, ranks),
      substeps_(choose_substeps(model, costs_, limits_, has_local_steps(model))),
      partition_(partition_for(model, costs_, substeps_, options.ranks.value_or(ranks.size()))),
      placement_(model, scene_, ranks) {
  report_.cells = scene_.hierarchy().uncovered_cells();
  if (const double highest = top_of_band(model); highest > 0)
    report_.cells_per_wavelength = c0 / highest / longest_optical_cell(scene_, highest);
  const Inspection inspection{model_, scene_, ranks, diagnostics_};
  const IndexBox own_cells = cells_to_cut(ranks);
  report_.material_fits = check_fitted_materials(inspection);
  check_geometry(inspection, own_cells);
  if (diagnostics_.mistakes().empty()) {
    diagnostics_.attempt([&] {
      if (std::optional<UnitCell> cell = checked_cell(inspection, placement_.ports))
        cell_.emplace(std::move(*cell));
    });
  }
  absorber_ =
      choose_absorber(model, scene_, is_faded() && (wavenumber() != 0 || cell()->orders().size() > 1));
  if (scene_.is_conformal()) include_cut_cells(own_cells);
  layout_ = cheapest_layout(model, scene_.hierarchy().root(), partition_).layout;
  describe_partition();
  // A case that is refused anyway does not wait for singular values.
  const SingularValues wanted = options.cfl ? SingularValues::all : SingularValues::needed;
  diagnostics_.attempt([&] {
    require_substep_count(model, scene_.hierarchy(), substeps_);
    choose_time_step(model, costs_, limits_, substeps_,
                     diagnostics_.mistakes().empty() ? wanted : SingularValues::none, report_);
    if (time_step() > 0) count_steps();
  });
  add_bytes_beside_cells(*this, partition_, report_);
  for (const auto& [key, waveform] : waveforms_of(model))
    sources_end_ = std::max(sources_end_, Pulse(waveform).end());
  for (std::size_t i = 0; i < model.plane_waves.size(); ++i) {
    sources_end_ = std::max(sources_end_, TfsfSource::end_time(scene_.hierarchy(), model.plane_waves[i],
                                                               placement_.tfsf_boxes[i]));
  }
  check_run(inspection, options);
  diagnostics_.throw_mistakes();
  if (partition_.ranks() == ranks.size()) placement_.lines->deliver(partition_, ranks);
  if (has_angle(model) && !run_) {
    const AngleScan scan = scan_of({angle_of(model)});
    report_.wavevector_runs = scan.runs();
    check_records_at_angle(inspection, scan);
  }

  report_.diagnostics = diagnostics_.warnings();
  report_.warnings = messages_of(report_.diagnostics);
  if (options.cfl) {
    report_.verdicts = verdicts_of(model, scene_.hierarchy(), report_.regions, circuit_keys(),
                                   has_lossy_metal(scene_), absorber_);
  }
}

/// By 0.87 of its time a Gaussian is down to a millionth. A table may be strong to its end.
double Plan::quiet_from() const {
  return (has_waveform(model_, WaveformShape::table) ? 1 : 0.87) * sources_end_;
}

/// The root's cells whose metal this rank cuts. `check --ranks` plans for other ranks than those that run.
IndexBox Plan::cells_to_cut(const Communicator& ranks) const {
  if (!scene_.has_cuts()) return {};
  if (partition_.ranks() == ranks.size()) return partition_.box(ranks.rank());
  return partition_for(model_, costs_, substeps_, ranks.size()).box(ranks.rank());
}

/// Cutting needs a partition, which needs the sub-steps. So those are first chosen without the cut cells.
void Plan::include_cut_cells(const IndexBox& own_cells) {
  limits_.include_cut_cells(own_cells);
  Substeps substeps = choose_substeps(model_, costs_, limits_, has_local_steps(model_));
  if (substeps == substeps_) return;
  substeps_ = std::move(substeps);
  partition_ = partition_for(model_, costs_, substeps_, partition_.ranks());
}

void Plan::check_geometry(const Inspection& inspection, const IndexBox& own_cells) const {
  check_ports_and_parts(inspection, placement_.ports, placement_.lumped);
  check_bloch_walls(inspection, placement_.ports, placement_.lumped);
  check_huygens_boxes(inspection, placement_.tfsf_boxes, placement_.far_field_box);
  check_interfaces(inspection, placement_.ports);
  check_objects(inspection);
  check_staircase(inspection);
  if (scene_.has_cuts()) check_conformal_metal(inspection, own_cells);
  check_absorber(inspection);
}

void Plan::check_run(const Inspection& inspection, const CheckOptions& options) const {
  if (time_step() > 0) {
    check_frequencies(inspection, report_);
    check_limiting_region(inspection, report_);
    check_precision(inspection, report_);
    if (diagnostics_.mistakes().empty()) {
      // A faded cell measures its absorber's echoes, and does not wait for its fields to die away.
      if (!is_faded()) check_absorber_accuracy(inspection, placement_.ports, absorber_, time_step());
      check_wave_corners(inspection, placement_.tfsf_boxes, report_);
      check_ring_down(inspection, report_, sources_end_);
    }
  }
  check_balance(inspection, partition_, costs_.densities(substeps_));
  if (report_.steps) check_trace_lengths(inspection, partition_, *report_.steps);
  if (!options.ranks) check_memory(inspection, report_);
  // The rest gives only warnings, and needs ports that can work.
  if (diagnostics_.mistakes().empty()) check_currents(inspection, all_currents());
}

/// The case's own, and those that drive ports.
std::vector<CurrentSource> Plan::all_currents() const {
  if (!model_.s_parameters) return model_.currents;
  std::vector<CurrentSource> currents;
  for (const int number : drives_together(model_) ? ArrayWeights(model_).driven() : driven_ports()) {
    if (auto current = placement_.ports[number - 1]->impressed_current(port_waveform(model_)))
      currents.push_back(std::move(*current));
  }
  return currents;
}

std::vector<std::string> Plan::circuit_keys() const {
  std::vector<std::string> keys;
  for (const auto& port : placement_.ports) {
    if (port->has_branches()) keys.push_back(port->declared().key);
  }
  for (const LumpedPart& part : model_.lumped) keys.push_back(part.key);
  return keys;
}

void Plan::describe_partition() {
  for (int rank = 0; rank < partition_.ranks(); ++rank) {
    report_.partition.push_back(describe_rank(model_, scene_, layout_, substeps_, partition_, rank));
    report_.bytes_per_rank = std::max(report_.bytes_per_rank, report_.partition.back().bytes);
  }
  report_.imbalance = partition_.imbalance();
  for (int grid = 0; grid < scene_.hierarchy().size(); ++grid) {
    report_.updates_per_step += static_cast<double>(scene_.hierarchy()[grid].uncovered_cells) *
                                substeps_.per_root_step(grid) * scene_.hierarchy().field_copies();
  }
}

void Plan::count_steps() {
  const RunSettings& run = model_.run;
  if (!run.steps && !run.duration) return;
  const double for_duration = std::ceil(run.duration.value_or(HUGE_VAL) / time_step() * (1 - 1e-12));
  const double steps = run.steps ? std::min(for_duration, static_cast<double>(*run.steps)) : for_duration;
  require_step_count(model_, steps == for_duration ? "run.duration" : "run.steps", steps);
  report_.steps = static_cast<std::int64_t>(steps);
}

double Plan::checkpoint_bytes() const {
  return yeenest::checkpoint_bytes(scene_.hierarchy(), model_.run.precision);
}

std::vector<int> Plan::driven_ports() const {
  if (!model_.s_parameters || drives_together(model_)) return {0};
  std::vector<int> all(model_.ports.size());
  std::iota(all.begin(), all.end(), 1);
  return model_.s_parameters->excite.empty() ? all : model_.s_parameters->excite;
}

std::vector<std::size_t> Plan::driven_indices() const {
  std::vector<std::size_t> indices;
  for (const int number : driven_ports()) indices.push_back(number - 1);
  return indices;
}

double Plan::wavenumber() const {
  return run_ ? run_->wavenumber : dot(wavevector_of(model_), azimuth_of(model_));
}

AngleScan Plan::scan_of(const std::vector<double>& angles) const {
  return {model_, *cell(), time_step(), driven_indices(), angles};
}

std::int64_t Plan::energy_interval() const {
  return model_.energy.every.value_or(substeps_.has_links() ? default_energy_interval_with_links
                                                            : default_energy_interval);
}

std::int64_t Plan::dft_interval(const std::vector<double>& frequencies) const {
  double highest = 0;
  for (const auto& [key, waveform] : waveforms_of(model_)) {
    const Pulse pulse(waveform);
    highest = std::max(highest, pulse.starts_smoothly() ? pulse.highest_frequency() : HUGE_VAL);
  }
  return sampling_interval(frequencies, highest, time_step());
}

std::optional<double> Plan::local_step_gain() const {
  if (has_local_steps(model_) || model_.subgrids.empty()) return std::nullopt;
  return gain_of_local_steps(model_, costs_, limits_);
}

Report check(const Case& model, const CheckOptions& options) {
  const Plan plan(model, session_ranks(), options);
  Report report = plan.report();
  report.local_step_gain = plan.local_step_gain();
  report.rank_groups = choose_groups(plan, session_ranks(), options.groups);
  return report;
}

}  // namespace yeenest
