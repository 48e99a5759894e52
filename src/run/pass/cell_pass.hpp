#pragma once

#include <set>

#include "src/plan/plan.hpp"
#include "src/ports/port_monitor.hpp"

namespace yeenest {

/// The waves of a unit cell in one pass. In a faded cell they come from records that are faded out over the
/// last three quarters of the ring-down, and two earlier fades tell how far they have settled. `time` is the
/// pass's own. All methods are collective.
class CellPass {
 public:
  /// Adds the sheet of a TE or TM port. `ports` has null for those.
  CellPass(const Plan& plan, Stepper& stepper, int driven_port, std::vector<PortMonitor*> ports);

  OrderMonitor& monitor() { return monitor_; }

  /// At each frequency of the S-parameters. They are empty off the root, and where a scan does not need them.
  std::vector<PassWaves> waves(double time);

  Settling settling(double time);

  /// The largest error that is worth waiting for, or the first that is found above `enough`.
  double worst_error(double time, double enough, const std::set<double>& ignored);

  /// Until then a spectrum may stand still only because its wave is on its way.
  double arrival_time() const;

 private:
  std::vector<double> watched_frequencies() const;
  std::vector<Fade> fades_at(double time) const;
  std::vector<PassWaves> measure(const std::vector<double>& frequencies, double time);
  double error_of(const std::vector<CellWaves>& faded, double frequency) const;
  std::vector<double> errors_of(const std::vector<PassWaves>& measured) const;

  const Plan& plan_;
  const UnitCell& cell_;
  Communicator ranks_;
  std::size_t driven_;
  std::vector<PortMonitor*> ports_;
  OrderMonitor monitor_;
};

}  // namespace yeenest
