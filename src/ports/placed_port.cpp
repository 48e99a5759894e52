#include "src/ports/placed_port.hpp"

#include "src/base/notation.hpp"
#include "src/ports/lumped_port.hpp"
#include "src/ports/plane_port.hpp"
#include "src/ports/wave_port.hpp"

namespace yeenest {
namespace {

int aperture_of(const Scene& scene, int port) {
  const auto has_port = [&](const Aperture& aperture) {
    return std::ranges::count(aperture.ports, port) > 0;
  };
  return static_cast<int>(std::ranges::find_if(scene.apertures(), has_port) - scene.apertures().begin());
}

}  // namespace

std::string PlacedPort::direction_name() const {
  return std::string(declared_.is_reversed ? "-" : "") + axis_name(declared_.direction);
}

PortState PlacedPort::power_waves(const ChannelValues& values, std::complex<double> impedance) {
  const std::complex<double> voltage = values.voltages.front();
  const std::complex<double> current = values.currents.front();
  const double norm = 2 * std::sqrt(impedance.real() / values.power_scale);
  return {.voltage = voltage,
          .current = current,
          .incident = (voltage + impedance * current) / norm,
          .outgoing = (voltage - std::conj(impedance) * current) / norm,
          .accepted_power = values.power_scale * (voltage * std::conj(current)).real() / 2,
          .reference = impedance};
}

PlacedPorts place_ports(const Case& model, const Scene& scene,
                        const std::shared_ptr<const WaveLines>& lines) {
  PlacedPorts ports;
  for (const Port& port : model.ports) {
    switch (port.type) {
      case PortType::lumped:
        ports.push_back(std::make_unique<LumpedPort>(scene, port));
        break;
      case PortType::plane:
        ports.push_back(std::make_unique<PlanePort>(model, scene, port));
        break;
      case PortType::wave:
        const int aperture = aperture_of(scene, static_cast<int>(ports.size()));
        ports.push_back(
            std::make_unique<WavePort>(scene, port, aperture, lines, lines->outline(ports.size())));
        break;
    }
  }
  return ports;
}

}  // namespace yeenest
