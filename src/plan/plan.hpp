#pragma once

#include "decomposition/communicator.hpp"
#include "decomposition/partition.hpp"
#include "src/base/diagnostics.hpp"
#include "src/floquet/angle_scan.hpp"
#include "src/materials/scene/scene.hpp"
#include "src/plan/checks/inspection.hpp"
#include "src/plan/cost_model.hpp"
#include "src/plan/placement.hpp"
#include "src/plan/step_limits.hpp"
#include "src/scheme/absorber/cpml.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// All that is decided about a case before a field is stepped. Every rank has the same plan.
class Plan {
 public:
  /// Collective. Throws InputError, with all the mistakes that it has found. A case with an angle has one
  /// plan for the job, and one more for each run.
  Plan(const Case& model, const Communicator& ranks, const CheckOptions& options = {},
       std::optional<ScanRun> run = {});

  const Case& model() const { return model_; }
  const Scene& scene() const { return scene_; }
  const Partition& partition() const { return partition_; }
  const Layout& layout() const { return layout_; }

  /// For tests, whose grids are too small to be given them.
  void force_deep_ghosts(const DeepGhosts& ghosts) { layout_.deep_ghosts = ghosts; }

  const Report& report() const { return report_; }
  double time_step() const { return report_.time_step; }
  const Substeps& substeps() const { return substeps_; }
  const AbsorberProfiles& absorber() const { return absorber_; }
  UpdateSettings update_settings() const { return {time_step(), absorber_, false, &substeps_}; }

  const Placement& placement() const { return placement_; }

  /// The port that each pass drives, by its number; one pass, with 0, if there are no S-parameters or all
  /// ports are driven together.
  std::vector<int> driven_ports() const;

  /// The same ports by their indices.
  std::vector<std::size_t> driven_indices() const;

  /// Null if there is none.
  const UnitCell* cell() const { return cell_ ? &*cell_ : nullptr; }
  bool is_faded() const { return cell_ && cell_->is_faded(); }

  /// Of the Bloch walls, along the azimuth.
  double wavenumber() const;

  /// For a case with an angle. The first of these is its own.
  AngleScan scan_of(const std::vector<double>& angles) const;

  /// Of the runs for an angle only the first has probes and fields, and none needs all of the S-parameters'
  /// frequencies.
  bool has_records() const { return !run_ || run_->has_records; }
  bool needs_frequency(std::size_t index) const { return !run_ || run_->is_needed[index]; }

  double checkpoint_bytes() const;

  /// When the last pulse is over. It is infinite with a sine.
  double sources_end() const { return sources_end_; }

  /// From when the fields do little but ring down.
  double quiet_from() const;

  /// The steps between samples of the energy.
  std::int64_t energy_interval() const;

  /// The steps between samples that a spectrum at these frequencies needs.
  std::int64_t dft_interval(const std::vector<double>& frequencies) const;

  /// See Report. Collective.
  std::optional<double> local_step_gain() const;

 private:
  void include_cut_cells(const IndexBox& own_cells);
  IndexBox cells_to_cut(const Communicator& ranks) const;
  void count_steps();
  void check_geometry(const Inspection& inspection, const IndexBox& own_cells) const;
  void check_run(const Inspection& inspection, const CheckOptions& options) const;
  std::vector<CurrentSource> all_currents() const;
  std::vector<std::string> circuit_keys() const;
  void describe_partition();

  const Case& model_;
  std::optional<ScanRun> run_;
  Diagnostics diagnostics_;
  Report report_;
  Scene scene_;
  CostModel costs_;
  StepLimits limits_;
  Substeps substeps_;
  Partition partition_;
  Placement placement_;
  std::optional<UnitCell> cell_;
  AbsorberProfiles absorber_;
  Layout layout_;
  double sources_end_ = 0;
};

}  // namespace yeenest
