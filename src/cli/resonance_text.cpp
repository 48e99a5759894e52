#include "src/cli/resonance_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "src/base/text.hpp"
#include "src/base/units.hpp"

namespace yeenest::cli {
namespace {

/// With as many digits as its error leaves, from 3 to 7.
std::string with_error(double value, double error) {
  const auto digits = static_cast<int>(std::clamp(std::log10(value / error) + 2, 3.0, 7.0));
  return fmt::format("{:.{}g} +- {:.1g}", value, digits, error);
}

std::string frequency_text(const Resonance& resonance) {
  const std::string rounded = with_prefix(resonance.frequency, "Hz");
  const std::string unit = rounded.substr(rounded.find(' ') + 1);
  const double size = std::pow(1e3, std::round(std::log10(resonance.frequency / std::stod(rounded)) / 3));
  return with_error(resonance.frequency / size, resonance.frequency_error / size) + " " + unit;
}

}  // namespace

void print_resonances(const std::vector<Resonance>& resonances) {
  constexpr std::size_t most_shown = 20;
  const std::size_t all = resonances.size();
  for (const Resonance& resonance : std::span(resonances).first(std::min(all, most_shown))) {
    fmt::print("Resonance{}: {}, Q {}, amplitude {:.3g} at probe '{}'\n",
               resonance.driven_port > 0 ? fmt::format(" with port {} driven", resonance.driven_port) : "",
               frequency_text(resonance),
               std::isinf(resonance.q) ? fmt::format("over {:.2g}", resonance.least_q)
                                       : with_error(resonance.q, resonance.q_error),
               resonance.amplitude, printable(resonance.probe));
  }
  if (all > most_shown) fmt::print("summary.json has {} more resonances.\n", all - most_shown);
}

}  // namespace yeenest::cli
