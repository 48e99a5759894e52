#include "src/ports/port_settling.hpp"

namespace yeenest {
namespace {

/// Z = Z0 (1 + S) / (1 - S), so dZ / Z = 2 dS / (1 - S²). Near a match that is twice the change in S, which
/// is halved here to leave the two alike. Beyond a thousand times Z0, or a thousandth, it is an open or a
/// short.
double impedance_error(std::complex<double> reflection, double change) {
  return share_of(change, std::max(std::abs(1.0 - reflection * reflection), 4e-3));
}

/// Of the accepted power, which counts as zero below `least`.
double power_error(const PortMonitor::Outlook& outlook, std::size_t f, double least) {
  const double now = outlook[0].accepted_power[f];
  const auto error = [&](int estimate) {
    return share_of(std::abs(outlook[estimate].accepted_power[f] - now), std::max(std::abs(now), least));
  };
  return std::max(error(1), error(2));
}

Settling settling_at(const std::vector<PortMonitor*>& ports, std::size_t driven, bool has_resistance,
                     const std::vector<double>& frequencies, const Ending& ending,
                     const Communicator& ranks) {
  std::vector<double> errors(frequencies.size());
  std::vector<double> in_s(frequencies.size());
  const PortMonitor::Outlook source = ports[driven]->outlook(frequencies, ending);
  for (std::size_t to = 0; to < ports.size(); ++to) {
    const PortMonitor::Outlook port = to == driven ? source : ports[to]->outlook(frequencies, ending);
    for (std::size_t f = 0; ranks.is_root() && f < errors.size(); ++f) {
      const auto s = [&](int estimate) { return port[estimate].outgoing[f] / source[estimate].incident[f]; };
      for (const int estimate : {1, 2}) {
        const double change = std::abs(s(estimate) - s(0));
        in_s[f] = std::max(in_s[f], share_of(change, 1));
        errors[f] = std::max({errors[f], in_s[f], to == driven ? impedance_error(s(0), change) : 0});
      }
    }
  }
  for (std::size_t f = 0; has_resistance && ranks.is_root() && f < errors.size(); ++f)
    errors[f] = std::max(errors[f],
                         power_error(source, f, least_power_share * std::norm(source[0].incident[f])) / 10);
  ranks.max(errors);
  ranks.max(in_s);
  return {"s_parameters", "", frequencies, errors, in_s};
}

}  // namespace

// A few frequencies mostly show that a run must go on, at a small part of the cost.
Settling scattering_settling(const std::vector<PortMonitor*>& ports, std::size_t driven, bool has_resistance,
                             const std::vector<double>& frequencies, const Ending& ending,
                             const Communicator& ranks) {
  const std::size_t stride = frequencies.size() / 24;
  if (stride > 1 && ending.enough < 1) {
    std::vector<double> few;
    for (std::size_t f = 0; f < frequencies.size(); f += stride) few.push_back(frequencies[f]);
    Settling found = settling_at(ports, driven, has_resistance, few, ending, ranks);
    if (std::ranges::max(found.errors) > ending.enough) return found;
  }
  return settling_at(ports, driven, has_resistance, frequencies, ending, ranks);
}

std::vector<double> feed_errors(PortMonitor& port, const std::vector<double>& frequencies,
                                const Ending& ending, const Communicator& ranks) {
  std::vector<double> errors(frequencies.size());
  const PortMonitor::Outlook outlook = port.outlook(frequencies, ending);
  for (std::size_t f = 0; ranks.is_root() && f < errors.size(); ++f)
    errors[f] =
        power_error(outlook, f, least_power_share * std::abs(outlook[0].voltage[f] * outlook[0].current[f]));
  ranks.max(errors);
  return errors;
}

}  // namespace yeenest
