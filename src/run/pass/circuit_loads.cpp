#include "src/run/pass/circuit_loads.hpp"

#include "src/plan/port_drives.hpp"

namespace yeenest {
namespace {

std::vector<BranchKind> branches_of(const LumpedPart& part) {
  const BranchKind series{part.inductance.value_or(0), part.resistance.value_or(0),
                          part.capacitance ? 1 / *part.capacitance : 0};
  if (part.in_series) return {series};
  std::vector<BranchKind> parallel;
  if (part.inductance) parallel.push_back({.inductance = series.inductance});
  if (part.resistance) parallel.push_back({.resistance = series.resistance});
  if (part.capacitance) parallel.push_back({.elastance = series.elastance});
  return parallel;
}

}  // namespace

Loads loads_of(const Plan& plan, int driven_port, double degrees) {
  const Case& model = plan.model();
  Loads loads(plan.scene());
  const PlacedPorts& ports = plan.placement().ports;
  for (auto port = ports.begin(); PortDrive & drive : port_drives(model, ports, driven_port)) {
    if (drive.waveform) drive.waveform->phase += degrees;
    loads.set_emf_factor(drive.amplitude);
    (*port++)->add_branches(loads, drive.waveform);
  }
  for (std::size_t index = 0; index < model.lumped.size(); ++index) {
    for (const BranchKind& kind : branches_of(model.lumped[index]))
      loads.add(plan.placement().lumped[index], kind);
  }
  return loads;
}

}  // namespace yeenest
