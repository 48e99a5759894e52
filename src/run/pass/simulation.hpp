#pragma once

#include <memory>

#include "src/monitors/energy_record.hpp"
#include "src/monitors/far_field_monitor.hpp"
#include "src/monitors/probe_monitor.hpp"
#include "src/output/output_folder.hpp"
#include "src/plan/plan.hpp"
#include "src/ports/port_monitor.hpp"
#include "src/run/pass/cell_pass.hpp"
#include "src/scheme/stepper.hpp"

namespace yeenest {

/// One pass of a plan: its fields, with their sources and monitors. All its methods are collective.
class Simulation {
 public:
  /// Snapshots go into `folder`, without which no [[field]] is recorded.
  Simulation(const Plan& plan, const Communicator& ranks, int driven_port = 0,
             const OutputFolder* folder = nullptr);

  Stepper& stepper() { return stepper_; }
  const Domain& domain() const { return domain_; }
  const EnergyRecord& energy() const { return energy_; }
  const std::vector<const ProbeMonitor*>& probes() const { return probes_; }
  int driven_port() const { return driven_port_; }

  /// That one, or those of an array that is driven together.
  const std::vector<int>& driven_ports() const { return driven_ports_; }
  PortMonitor& port(int number) { return *ports_[number - 1]; }

  /// Null without a unit cell.
  CellPass* cell() { return cell_.get(); }

  /// The spectra of probes and fields are summed as the run goes, so in a faded cell they can begin to fade
  /// only once S has settled, to `error`.
  void fade_records(const Fade& fade, double error);
  const Fade& record_fade() const { return record_fade_; }

  std::int64_t step() const { return stepper_.step(); }
  double time() const { return static_cast<double>(step()) * plan_.time_step(); }

  void advance(std::int64_t steps);

  /// Adds the energy balance to the record. Throws RunError if the fields are not finite.
  void record_energy(bool only_closes);

  /// Throws RunError if a field has stopped being finite.
  void check_finite() const;

  /// Of E. A pass that was restored without its fields knows it only if it ended in a climb.
  std::optional<Vec3> strongest_place() const;

  /// Without the fields, results can be written from the state, but the pass cannot go on.
  void archive(Archive& archive, bool with_fields);

  /// The first pass writes at the top of the file, and each later one in a group of its own.
  std::string group() const { return is_first_pass() ? "" : "/port" + std::to_string(driven_port_); }
  void write(Hdf5File& file, const std::vector<Settling>& settlings);

  /// Of each result with a spectrum, the S-parameters first. After an error above `enough`, others may be
  /// left out.
  std::vector<Settling> settlings(double enough = 1);

  /// The radiated power at each of the far field's frequencies, and on the root the power that the driven
  /// ports accept.
  std::vector<double> radiated_powers() const;
  std::vector<double> accepted_powers();

  /// On the root.
  std::vector<PortSpectra> port_spectra();
  std::vector<PortWaves> port_waves(const std::vector<double>& frequencies);

  /// About what write() will take for the transform, on the slowest rank.
  double seconds_for_far_field() const { return far_field_ != nullptr ? far_field_->seconds_to_write() : 0; }

  /// On the root, once the pass has been written.
  std::vector<PatternFigures> pattern_figures() const;

 private:
  bool is_first_pass() const { return driven_port_ == 0 || driven_port_ == plan_.driven_ports().front(); }
  template <class Kind, class... Arguments>
  Kind* add_monitor(Arguments&&... arguments);
  void add_ports();
  void archive_strongest_place(Archive& archive);
  Ending ending(double enough) const;
  Settling port_settling(const Ending& now);
  void add_field_monitors(const OutputFolder& folder);

  const Plan& plan_;
  int driven_port_;
  std::vector<int> driven_ports_;
  Domain domain_;
  Stepper stepper_;
  std::vector<std::unique_ptr<Monitor>> owned_monitors_;
  std::unique_ptr<CellPass> cell_;
  std::vector<Monitor*> monitors_;
  std::vector<const ProbeMonitor*> probes_;
  std::vector<PortMonitor*> ports_;  // null for one that has no trace
  const FarFieldMonitor* far_field_ = nullptr;
  EnergyRecord energy_;
  Fade record_fade_;
  double record_error_ = 1;
  std::vector<std::int64_t> pulse_steps_;
  bool has_fields_ = true;
  std::optional<Vec3> kept_strongest_place_;
};

}  // namespace yeenest
