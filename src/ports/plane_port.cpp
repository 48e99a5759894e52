#include "src/ports/plane_port.hpp"

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/case/cell/incidence.hpp"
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

PortPlane plane_at(const Scene& scene, int normal, int node, int facing, int direction) {
  const Grid& root = scene.hierarchy().root();
  PortPlane plane{direction, normal, node, facing,
                  root.bounds_of(root.cells().with_range(normal, node, node))};
  plane.cell_size = root.axis[normal].size(plane.cell_behind());
  if (normal == direction) return plane;  // no wave has such an E
  const Index3 behind = moved({}, normal, plane.cell_behind());
  const Medium medium = CellMedia(scene, 0, IndexBox::at(behind))[behind];
  plane.permittivity = eps0 * medium.permittivity[direction];
  plane.permeability = mu0 / medium.inverse_permeability[plane.magnetic_axis()];
  return plane;
}

LayerFlaw flaw_behind(const Scene& scene, const PortPlane& plane) {
  const IndexBox layer = scene.hierarchy().root().cells().layer(plane.normal, plane.cell_behind());
  const Medium medium = CellMedia(scene, 0, IndexBox::at(layer.lo))[layer.lo];
  LayerFlaw flaw = LayerFlaw::none;
  for (const IndexBox& slab : layer.slabs(plane.direction)) {
    const CellMedia media(scene, 0, slab);
    slab.for_each([&](const Index3& cell) {
      if (flaw != LayerFlaw::none) return;
      if (media.id(cell) == no_medium) {
        flaw = LayerFlaw::subgrid;
      } else if (media[cell] != medium || !media.is_live(cell) || media.id(cell) == pec_medium ||
                 medium.conductivity != Vec3{} || !medium.dispersive.empty()) {
        flaw = LayerFlaw::medium;
      }
    });
  }
  return flaw;
}

PlanePort::PlanePort(const Case& model, const Scene& scene, const Port& port) : PlacedPort(port) {
  const Grid& root = scene.hierarchy().root();
  const IndexBox cells = root.snapped(port.box);
  const Box box = root.bounds_of(cells);
  const int normal = std::ranges::min(axes, {}, [&](int a) { return cells.size(a); });
  const Vec3 field = tangential_field_of(model, port);
  // At 45 degrees TE and TM still take an axis each.
  const auto size_along = [&](int a) {
    return std::abs(field[a]) * (port.polarization == Polarization::te ? 1 + 1e-9 * a : 1 - 1e-9 * a);
  };
  plane_ = plane_at(scene, normal, cells.lo[normal],
                    port.facing != 0 ? port.facing : facing_of(model, scene, normal, box.min[normal]),
                    std::ranges::max(axes, {}, size_along));
  plane_.box = plane_.sheet = box;
  // Half of a sheet on the face of a PMC would lie in that, and be lost.
  const auto is_pmc = [&](int body) { return scene.bodies()[body].medium == pmc_medium; };
  if (std::ranges::any_of(
          scene.bodies_near(grown(box, root.axis[normal].largest(0, root.axis[normal].cells()))), is_pmc))
    plane_.sheet.min[normal] = plane_.sheet.max[normal] =
        box.min[normal] - plane_.facing * root.tolerance / 10;
}

std::string PlanePort::description() const {
  if (!declared().polarization) return "plane wave along " + direction_name();
  return declared().polarization == Polarization::te ? "TE plane wave" : "TM plane wave";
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
  if (!has_trace()) return std::nullopt;
  return CurrentSource{plane_.direction, plane_.sheet, drive, polarity() * sheet_current(), declared().key};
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
