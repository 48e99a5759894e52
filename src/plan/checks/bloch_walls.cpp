#include <fmt/format.h>

#include "src/base/units.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/sources/pulse.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {
namespace {

constexpr double largest_opposite_share = 0.01;

/// An edge on a high wall is the image of one on the low wall, and an interface lumps its last cell with
/// that.
void check_gap(const Inspection& inspection, const std::string& key, const Gap& gap) {
  const Grid& root = inspection.hierarchy().root();
  for (const int a : across(gap.direction)) {
    const int last = root.axis[a].cells() - (meets_interface(inspection.hierarchy(), gap) ? 1 : 0);
    if (root.lattice.lag[a] == 0 || gap.box.max[a] < root.axis[a].line(last) - root.tolerance) continue;
    inspection.refuse(
        Code{"bloch_unsupported"}, key,
        fmt::format("has one voltage, and so cannot reach the high Bloch wall of {}, where the field has "
                    "another phase; move it inwards",
                    axis_name(a)));
  }
}

/// The copies are driven a quarter of a period apart, so that the pulse has positive frequencies alone. What
/// it has of negative ones makes the wave of the opposite wavevector.
void check_pulse(const Inspection& inspection, const std::string& key, const Waveform& waveform) {
  const bool is_gaussian = waveform.shape == WaveformShape::gaussian;
  if (waveform.frequency <= 0 || (!is_gaussian && waveform.shape != WaveformShape::sine))
    inspection.refuse(Code{"bloch_unsupported"}, key,
                      "needs a carrier between Bloch walls; give a Gaussian or a sine with a `frequency`");
  // One port has the same impedance for both wavevectors.
  Case recorded{.probes = inspection.model.probes, .fields = inspection.model.fields};
  // Plane ports read both copies, and so tell the two apart.
  const std::vector<Port>& ports = inspection.model.ports;
  if (ports.size() > 1 && std::ranges::any_of(ports, [](const Port& port) { return !port.polarization; }))
    recorded.s_parameters = inspection.model.s_parameters;
  const std::vector<double> frequencies = frequencies_of(recorded);
  if (!is_gaussian || frequencies.empty()) return;
  const double lowest = std::ranges::min(frequencies);
  const double share = std::exp2(-4 * lowest * waveform.frequency / std::pow(waveform.bandwidth, 2));
  if (share < largest_opposite_share) return;
  inspection.warn(
      Code{"bloch_pulse_too_wide"}, key,
      fmt::format("is so wide that at {} the fields have {:.0f}% of the wave with the opposite wavevector; "
                  "{}",
                  with_prefix(lowest, "Hz"), 100 * share,
                  inspection.model.s_parameters && !inspection.model.s_parameters->waveform
                      ? "split the band into narrower runs"
                      : "lower its `bandwidth`"));
}

/// In most cells the carrier is no pure sine, and so has a mean.
void check_charge(const Inspection& inspection, const CurrentSource& source) {
  const Case& model = inspection.model;
  const Waveform& waveform = source.waveform;
  if (waveform.shape != WaveformShape::gaussian || waveform.frequency <= 0 ||
      waveform.frequency >= 3 * waveform.bandwidth)
    return;
  if (frequencies_of(model).empty() && !model.run.decay && !model.run.tolerance) return;
  inspection.found.warn_once(
      Code{"bloch_pulse_too_wide"}, source.key + ".waveform",
      fmt::format("has {:.2g}% of its peak at zero frequency once its phase is shifted, and so can leave a "
                  "charge that never "
                  "decays and makes spectra ripple; keep its `bandwidth` under a third of its `frequency`",
                  100 * std::exp2(-std::pow(waveform.frequency / waveform.bandwidth, 2))));
}

}  // namespace

void check_bloch_walls(const Inspection& inspection, const PlacedPorts& ports,
                       const std::vector<Gap>& parts) {
  if (inspection.hierarchy().field_copies() == 1) return;
  const Case& model = inspection.model;
  const auto attempt = [&](const auto& check) { inspection.found.attempt(check); };
  for (const PlaneWave& wave : model.plane_waves) {
    attempt([&] {
      inspection.refuse(Code{"bloch_unsupported"}, wave.key,
                        "a plane wave cannot go with Bloch walls; use a current or a port");
    });
  }
  for (const auto& port : ports) {
    if (port->gap() != nullptr) attempt([&] { check_gap(inspection, port->declared().key, *port->gap()); });
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (parts[i].is_joined) attempt([&] { check_gap(inspection, model.lumped[i].key, parts[i]); });
  }
  for (const CurrentSource& source : model.currents) check_charge(inspection, source);
  for (const auto& pulse : waveforms_of(model))
    attempt([&] { check_pulse(inspection, pulse.first, pulse.second); });
}

}  // namespace yeenest
