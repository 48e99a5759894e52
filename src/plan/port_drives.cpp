#include "src/plan/port_drives.hpp"

#include "src/antennas/array_weights.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {

std::vector<int> ports_of_pass(const Case& model, int driven_port) {
  if (driven_port > 0) return {driven_port};
  return drives_together(model) ? ArrayWeights(model).driven() : std::vector<int>{};
}

std::vector<PortDrive> port_drives(const Case& model, const PlacedPorts& ports, int driven_port) {
  std::vector<PortDrive> drives(ports.size());
  const std::vector<int> driven = ports_of_pass(model, driven_port);
  for (int number = 1; PortDrive & drive : drives)
    drive.waveform = port_drive(model, std::ranges::count(driven, number++) > 0);
  if (driven_port > 0 || driven.empty()) return drives;

  const ArrayWeights weights(model);
  double largest = 0;
  for (const int number : driven) {
    PortDrive& drive = drives[number - 1];
    const double gain = ports[number - 1]->wave_per_pulse();
    drive.waveform->phase += weights.phases[number - 1];
    drive.amplitude = weights.amplitudes[number - 1] / (gain > 0 ? gain : 1);
    largest = std::max(largest, drive.amplitude);
  }
  for (const int number : driven) drives[number - 1].amplitude /= largest;
  return drives;
}

}  // namespace yeenest
