#pragma once

#include "src/ports/placed_port.hpp"

namespace yeenest {

/// What one pass does to a port.
struct PortDrive {
  std::optional<Waveform> waveform;  ///< none for a port at rest
  double amplitude = 1;              ///< a factor on the pulse
};

/// The numbers of the ports that a pass drives: its own, or those of an array that is driven together.
std::vector<int> ports_of_pass(const Case& model, int driven_port);

/// For each port.
std::vector<PortDrive> port_drives(const Case& model, const PlacedPorts& ports, int driven_port);

}  // namespace yeenest
