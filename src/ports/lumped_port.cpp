#include "src/ports/lumped_port.hpp"

#include "src/sources/pulse.hpp"

namespace yeenest {

LumpedPort::LumpedPort(const Scene& scene, const Port& port)
    : PlacedPort(port), gap_(find_gap(scene, port.direction, port.box)) {
  for (const Gap::Edge& edge : gap_.edges) current_per_volt_ += edge.middle * edge.share / port.impedance;
}

std::vector<SiteKey> LumpedPort::footprint() const {
  std::vector<SiteKey> edges;
  edges.reserve(gap_.edges.size());
  for (const Gap::Edge& edge : gap_.edges) edges.push_back({edge.grid, gap_.direction, edge.site});
  return edges;
}

void LumpedPort::add_branches(Loads& loads, const std::optional<Waveform>& drive) const {
  BranchKind resistor{.resistance = impedance()};
  if (drive)
    resistor.emf = [pulse = Pulse(*drive), height = polarity() * gap_.height()](double time) {
      return -pulse(time) / height;
    };
  loads.add(gap_, resistor);
}

void LumpedPort::for_each_term(const Domain& domain, const Substeps& substeps, std::size_t /*channel*/,
                               const TermVisitor& visit) const {
  const auto add = [&](PortSum sum, const Gap::Edge& edge, double weight) {
    const Block* block = domain.block_of(edge.grid);
    if (block != nullptr && block->owned.contains(edge.site))
      visit(sum, block->offset(Field::electric, gap_.direction, edge.site), weight);
  };
  for (const Gap::Edge& edge : gap_.edges) {
    const Gap::Edge loaded = as_loaded(edge, gap_.direction, domain.scene(), substeps);
    add(PortSum::voltage, loaded, -edge.share * edge.length);
    add(PortSum::charge, edge, edge.middle * edge.mass / edge.length);
    add(PortSum::conduction, loaded,
        edge.middle * (edge.loss + gap_.weight(edge) / impedance()) / edge.length);
  }
}

/// The reactance is in the reference alone, and the resistor is the real part.
PortState LumpedPort::state(const ChannelValues& values) const {
  return power_waves(values, {impedance(), declared().reactance});
}

}  // namespace yeenest
