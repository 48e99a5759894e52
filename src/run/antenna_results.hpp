#pragma once

#include <map>

#include "src/antennas/port_curve.hpp"
#include "src/ports/scattering.hpp"
#include "src/run/pass/simulation.hpp"

namespace yeenest {

/// Gathers the figures of each pass, and adds to the results what follows from all of them. Both methods are
/// collective.
class AntennaResults {
 public:
  AntennaResults(const Plan& plan, const Communicator& ranks) : plan_(plan), ranks_(ranks) {}

  /// After the pass has been written.
  void add_pass(Simulation& simulation, Diagnostics& found);

  /// `results` is the closed file with all passes. Throws RunError.
  Figures conclude(const std::filesystem::path& results, const Scattering& scattering);

 private:
  void check_drive(Diagnostics& found) const;
  void add_port_figures(const SParameters& parameters);
  void add_combinations(const std::filesystem::path& results, const SParameters& parameters);
  void note_missing_patterns();

  const Plan& plan_;
  const Communicator& ranks_;

  // Only the root has these.
  std::map<int, PortCurve> curves_;  // by the port's number
  std::vector<PortWaves> together_;  // at each frequency, if one pass drove all ports
  Figures figures_;
};

}  // namespace yeenest
