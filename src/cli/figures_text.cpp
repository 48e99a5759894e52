#include "src/cli/figures_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "src/base/text.hpp"
#include "src/base/units.hpp"

namespace yeenest::cli {
namespace {

constexpr std::size_t most_shown = 4;

using Parts = std::vector<std::string>;

std::string hertz(double frequency) { return with_prefix(frequency, "Hz"); }

void line(const char* title, const Parts& parts) {
  if (!parts.empty()) fmt::print("  {:<20}{}\n", title, fmt::join(parts, ", "));
}

void add(Parts& parts, const char* form, const std::optional<double>& value) {
  if (value) parts.push_back(fmt::format(fmt::runtime(form), *value));
}

template <class Item, class Show>
Parts first_of(const std::vector<Item>& items, Show show) {
  Parts parts;
  for (std::size_t i = 0; i < std::min(items.size(), most_shown); ++i) parts.push_back(show(items[i]));
  if (items.size() > most_shown) parts.push_back(fmt::format("and {} more", items.size() - most_shown));
  return parts;
}

std::string band_text(const MatchedBand& band) {
  if (band.low && band.high)
    return fmt::format("{} to {} ({:.3g}%)", hertz(*band.low), hertz(*band.high),
                       100 * band.fractional_width.value_or(0));
  if (band.low) return fmt::format("{} to beyond the range", hertz(*band.low));
  return band.high ? fmt::format("below the range to {}", hertz(*band.high)) : "the whole range";
}

std::string resonance_text(const PortResonance& resonance) {
  return fmt::format("{} ({}{})", hertz(resonance.frequency), resonance.kind,
                     resonance.resistance ? fmt::format(", {:.4g} ohm", *resonance.resistance) : "");
}

void print_port(const PortFigures& port) {
  fmt::print("Port {}{}{}\n", port.port, port.name.empty() ? "" : " '" + printable(port.name) + "'",
             port.active ? ", with the array driven" : "");
  line("resonances", first_of(port.resonances, resonance_text));
  line("note", port.notes);
  if (!port.match) return;
  line("best match",
       {fmt::format("{:.1f} dB at {}{}", port.match->reflection_db, hertz(port.match->frequency),
                    port.match->at_end_of_range ? ", at an end of the range" : "")});
  line("-10 dB band", port.bands.empty() ? Parts{"none"} : first_of(port.bands, band_text));
}

void print_pattern(const PatternFigures& pattern) {
  const std::string owner = pattern.array  ? " of the array"
                            : pattern.port ? fmt::format(" of port {}", *pattern.port)
                                           : "";
  fmt::print("Pattern{} at {}\n", owner, hertz(pattern.frequency));
  Parts peak;
  add(peak, "cross-section {:.2f} dBsm", pattern.rcs_dbsm);
  add(peak, "directivity {:.2f} dBi", pattern.directivity_dbi);
  add(peak, "gain {:.2f} dBi", pattern.gain_dbi);
  add(peak, "realised {:.2f} dBi", pattern.realized_gain_dbi);
  line("peak", peak);
  line("direction", {fmt::format("theta {:.1f}, phi {:.1f}", pattern.theta, pattern.phi)});
  if (pattern.efficiency) line("efficiency", {fmt::format("{:.1f}%", 100 * *pattern.efficiency)});
  Parts widths;
  add(widths, "{:.1f} degrees in the E-plane", pattern.e_plane_beamwidth);
  add(widths, "{:.1f} degrees in the H-plane", pattern.h_plane_beamwidth);
  line("beamwidth", widths);
  Parts lobes;
  add(lobes, "side lobe {:.1f} dB", pattern.side_lobe_level_db);
  add(lobes, "front-to-back {:.1f} dB", pattern.front_to_back_db);
  line("lobes", lobes);
  Parts polarization{pattern.hand == "linear" ? pattern.hand : pattern.hand + "-hand"};
  add(polarization, "axial ratio {:.2f} dB", pattern.axial_ratio_db);
  line("polarisation", polarization);
  const auto worst = std::ranges::max_element(pattern.active_reflection_db);
  if (worst != pattern.active_reflection_db.end() && *worst)
    line("active reflection", {fmt::format("up to {:.1f} dB, at port {}", **worst,
                                           worst - pattern.active_reflection_db.begin() + 1)});
}

}  // namespace

void print_figures(const Figures& figures) {
  for (std::size_t i = 0; i < std::min(figures.ports.size(), most_shown); ++i) print_port(figures.ports[i]);
  // An array's patterns stand for those of its elements.
  const bool has_array = std::ranges::any_of(figures.patterns, &PatternFigures::array);
  std::size_t shown = 0;
  for (const PatternFigures& pattern : figures.patterns) {
    if (pattern.array != has_array || shown == most_shown) continue;
    print_pattern(pattern);
    ++shown;
  }
  if (!figures.correlations.empty()) {
    const PortCorrelation worst =
        std::ranges::max(figures.correlations, {}, &PortCorrelation::envelope_correlation);
    fmt::print("Envelope correlation up to {:.3g}, of ports {} and {} at {}\n", worst.envelope_correlation,
               worst.ports[0], worst.ports[1], hertz(worst.frequency));
  }
  for (const std::string& note : figures.notes) fmt::print("Note: {}\n", note);
  if (figures.ports.size() > most_shown || shown < figures.patterns.size())
    fmt::print("summary.json has the figures of all ports and patterns.\n");
}

}  // namespace yeenest::cli
