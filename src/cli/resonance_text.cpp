#include "src/cli/resonance_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "src/base/text.hpp"
#include "src/base/units.hpp"

namespace yeenest::cli {
namespace {

/// With the digits that its error leaves, up to so many. The error is rounded up to the last of them.
std::string with_error(double value, double error, int most_digits) {
  const double finest = std::floor(std::log10(value)) + 1 - most_digits;
  const double place = std::max(finest, std::floor(std::log10(error)));
  const double step = std::pow(10, place);
  const int decimals = std::max(0, -static_cast<int>(place));
  return fmt::format("{:.{}f} +- {:.{}f}", value, decimals, step * std::max(1.0, std::ceil(error / step)),
                     decimals);
}

std::string frequency_text(const Resonance& resonance) {
  const std::string rounded = with_prefix(resonance.frequency, "Hz");
  const std::string unit = rounded.substr(rounded.find(' ') + 1);
  const double size = std::pow(1e3, std::round(std::log10(resonance.frequency / std::stod(rounded)) / 3));
  return with_error(resonance.frequency / size, resonance.frequency_error / size, 7) + " " + unit;
}

}  // namespace

void print_resonances(const std::vector<Resonance>& resonances) {
  constexpr std::size_t most_shown = 20;
  const std::size_t all = resonances.size();
  if (all > 0) fmt::print("Resonances, with the errors of the fit but not those of the mesh:\n");
  for (const Resonance& resonance : std::span(resonances).first(std::min(all, most_shown))) {
    fmt::print("  {}{}, Q {}, amplitude {:.3g} at probe '{}'\n",
               resonance.driven_port > 0 ? fmt::format("port {} driven: ", resonance.driven_port) : "",
               frequency_text(resonance),
               std::isinf(resonance.q) ? fmt::format("over {:.2g}", resonance.least_q)
                                       : with_error(resonance.q, resonance.q_error, 4),
               resonance.amplitude, printable(resonance.probe));
  }
  if (all > most_shown) fmt::print("  summary.json has {} more resonances.\n", all - most_shown);
}

}  // namespace yeenest::cli
