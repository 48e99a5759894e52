#pragma once

#include "src/ports/port_monitor.hpp"

namespace yeenest {

// How far the ports' results of one pass have settled. Both are collective, and the same on all ranks.

/// The column of S of the port at index `driven`, and that port's input impedance. With `has_resistance`
/// the real part of that counts by itself, to ten times the error of the rest.
Settling scattering_settling(const std::vector<PortMonitor*>& ports, std::size_t driven, bool has_resistance,
                             const std::vector<double>& frequencies, const Ending& ending,
                             const Communicator& ranks);

/// The power that the driven port accepts, by which a gain is divided.
std::vector<double> feed_errors(PortMonitor& port, const std::vector<double>& frequencies,
                                const Ending& ending, const Communicator& ranks);

}  // namespace yeenest
