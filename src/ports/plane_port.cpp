#include "src/ports/plane_port.hpp"

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/materials/cell_media.hpp"

namespace yeenest {
namespace {

/// Away from the only absorber or the only clear side; else towards the other ports, the objects, or the
/// middle.
int facing_of(const Case& model, const Scene& scene, int normal, double position) {
  const auto& walls = model.boundary.walls[normal];
  if (walls[0] != walls[1]) return walls[0] == Wall::pml ? 1 : -1;
  const bool may_face_up = intruder_behind(scene, normal, position, 1) == nullptr;
  if (may_face_up != (intruder_behind(scene, normal, position, -1) == nullptr)) return may_face_up ? 1 : -1;
  const Grid& root = scene.hierarchy().root();
  const auto towards = [&](double target) {
    return std::abs(target - position) < root.tolerance ? 0 : target > position ? 1 : -1;
  };
  for (const Port& other : model.ports) {
    if (const int way =
            towards(root.axis[normal].line(root.axis[normal].nearest_node(other.box.min[normal]))))
      return way;
  }
  for (const Body& body : scene.bodies()) {
    if (const int way = towards(center_of(body.bounds)[normal])) return way;
  }
  return towards(center_of(root.bounds())[normal]) < 0 ? -1 : 1;
}

}  // namespace

const Body* intruder_behind(const Scene& scene, int normal, double position, int facing) {
  const Grid& root = scene.hierarchy().root();
  Box behind = root.bounds();
  (facing > 0 ? behind.max : behind.min)[normal] = position;
  behind = grown(behind, -root.tolerance);
  const Body* intruder = nullptr;
  MediumId filling = vacuum_medium;
  for (const int index : scene.bodies_near(behind)) {
    const Body& body = scene.bodies()[index];
    if (body.is_box() && body.is_dielectric() && contains(body.bounds, behind)) {
      filling = body.medium;
      intruder = nullptr;
    } else if (body.medium != filling) {
      intruder = &body;
    }
  }
  return intruder;
}

PlanePort::PlanePort(const Case& model, const Scene& scene, const Port& port) : PlacedPort(port) {
  const Grid& root = scene.hierarchy().root();
  const IndexBox cells = root.snapped(port.box);
  const int normal = std::ranges::min(axes, {}, [&](int a) { return cells.size(a); });
  plane_ = {
      .direction = port.direction, .normal = normal, .node = cells.lo[normal], .box = root.bounds_of(cells)};
  plane_.facing = port.facing != 0 ? port.facing : facing_of(model, scene, normal, plane_.box.min[normal]);
  plane_.cell_size = root.axis[normal].size(plane_.cell_behind());
  if (normal == port.direction) return;  // no wave has such an E
  const Index3 behind = moved({}, normal, plane_.cell_behind());
  const Medium medium = CellMedia(scene, 0, IndexBox::at(behind))[behind];
  plane_.permittivity = eps0 * medium.permittivity[plane_.direction];
  plane_.permeability = mu0 / medium.inverse_permeability[plane_.magnetic_axis()];
}

/// One name for the whole plane, under a grid number that no edge has.
std::vector<SiteKey> PlanePort::footprint() const {
  return {{-1, plane_.direction, moved({}, plane_.normal, plane_.node)}};
}

/// On the grid a plane wave has V / I = eta / cos(k dz / 2) at a node.
PortState PlanePort::state(const ChannelValues& values) const {
  const double sine = plane_.cell_size * plane_.slowness() / values.time_step *
                      std::sin(pi * values.frequency * values.time_step);
  PortState state = power_waves(values, impedance() / std::sqrt(1 - sine * sine));
  state.reference = impedance();
  return state;
}

std::optional<CurrentSource> PlanePort::impressed_current(const Waveform& drive) const {
  return CurrentSource{plane_.direction, plane_.box, drive, polarity() * sheet_current(), declared().key};
}

double PlanePort::root_area() const {
  return std::sqrt(extent(plane_.box, plane_.direction) * extent(plane_.box, plane_.magnetic_axis()));
}

void PlanePort::for_each_term(const Domain& domain, const Substeps& /*substeps*/, std::size_t /*channel*/,
                              const TermVisitor& visit) const {
  const int c = plane_.direction;
  const int t = plane_.magnetic_axis();
  const Grid& root = domain.hierarchy().root();
  const Block& block = *domain.block_of(0);
  (root.cells().edges(c).layer(plane_.normal, plane_.node) & block.owned).for_each([&](const Index3& site) {
    const double weight = root.axis[c].size(site[c]) * root.axis[t].dual(site[t]) / root_area();
    const std::size_t edge = block.offset(Field::electric, c, site);
    const Index3 behind = moved(site, plane_.normal, plane_.cell_behind() - plane_.node);
    visit(PortSum::voltage, edge, weight);
    visit(PortSum::charge, edge, -weight * plane_.permittivity * plane_.cell_size / 2);
    visit(PortSum::magnetic, block.offset(Field::magnetic, t, behind),
          weight * plane_.facing * handedness(c, t));
  });
}

}  // namespace yeenest
