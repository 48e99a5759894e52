#include "src/ports/port_settling.hpp"

namespace yeenest {
namespace {

/// Z = Z0 (1 + S) / (1 - S), so dZ / Z = 2 dS / (1 - S²). Near a match that is twice the change in S, which is
/// halved here to leave the two alike. Beyond a thousand times Z0, or a thousandth, it is an open or a short.
double impedance_error(std::complex<double> reflection, double change) {
  return share_of(change, std::max(std::abs(1.0 - reflection * reflection), 4e-3));
}

std::vector<double> scattering_errors(const std::vector<PortMonitor*>& ports, std::size_t driven,
                                      const std::vector<double>& frequencies, const Ending& ending,
                                      const Communicator& ranks) {
  std::vector<double> errors(frequencies.size());
  const PortMonitor::Outlook source = ports[driven]->outlook(frequencies, ending);
  for (std::size_t to = 0; to < ports.size(); ++to) {
    const PortMonitor::Outlook port = to == driven ? source : ports[to]->outlook(frequencies, ending);
    for (std::size_t f = 0; ranks.is_root() && f < errors.size(); ++f) {
      const auto s = [&](int estimate) { return port[estimate].outgoing[f] / source[estimate].incident[f]; };
      for (const int estimate : {1, 2}) {
        const double change = std::abs(s(estimate) - s(0));
        errors[f] = std::max({errors[f], share_of(change, 1), to == driven ? impedance_error(s(0), change) : 0});
      }
    }
  }
  ranks.max(errors);
  return errors;
}

}  // namespace

// A few frequencies mostly show that a run must go on, at a small part of the cost.
Settling scattering_settling(const std::vector<PortMonitor*>& ports, std::size_t driven,
                             const std::vector<double>& frequencies, const Ending& ending, const Communicator& ranks) {
  Settling found{"s_parameters", "", {}, {}};
  const std::size_t stride = frequencies.size() / 24;
  if (stride > 1 && ending.enough < 1) {
    for (std::size_t f = 0; f < frequencies.size(); f += stride) found.frequencies.push_back(frequencies[f]);
    found.errors = scattering_errors(ports, driven, found.frequencies, ending, ranks);
    if (std::ranges::max(found.errors) > ending.enough) return found;
  }
  found.frequencies = frequencies;
  found.errors = scattering_errors(ports, driven, frequencies, ending, ranks);
  return found;
}

std::vector<double> feed_errors(PortMonitor& port, const std::vector<double>& frequencies, const Ending& ending,
                                const Communicator& ranks) {
  std::vector<double> errors(frequencies.size());
  const PortMonitor::Outlook outlook = port.outlook(frequencies, ending);
  for (std::size_t f = 0; ranks.is_root() && f < errors.size(); ++f) {
    const PortSpectra& now = outlook[0];
    const double power = std::max(std::abs(now.accepted_power[f]), least_power_share * std::abs(now.voltage[f] * now.current[f]));
    for (const int estimate : {1, 2})
      errors[f] = std::max(errors[f], share_of(std::abs(outlook[estimate].accepted_power[f] - now.accepted_power[f]), power));
  }
  ranks.max(errors);
  return errors;
}

}  // namespace yeenest
