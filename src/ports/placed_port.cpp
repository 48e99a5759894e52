#include "src/ports/placed_port.hpp"

#include "src/ports/lumped_port.hpp"
#include "src/ports/plane_port.hpp"

namespace yeenest {

PlacedPorts place_ports(const Case& model, const Scene& scene) {
  PlacedPorts ports;
  for (const Port& port : model.ports) {
    switch (port.type) {
      case PortType::lumped:
        ports.push_back(std::make_unique<LumpedPort>(scene, port));
        break;
      case PortType::wave:
      case PortType::plane:
        ports.push_back(std::make_unique<PlanePort>(model, scene, port));
        break;
    }
  }
  return ports;
}

}  // namespace yeenest
