#include "src/plan/checks/plane_port.hpp"

#include <fmt/format.h>

#include "src/base/units.hpp"
#include "src/base/vec3.hpp"
#include "src/case/cell/incidence.hpp"

namespace yeenest {
namespace {

void check_walls(const Inspection& inspection, const Port& port, const PortPlane& plane) {
  const std::string& key = port.key;
  const Boundary& boundary = inspection.model.boundary;
  const bool is_slanted = tangential_field_of(inspection.model, port)[plane.magnetic_axis()] != 0;
  for (const auto& [a, wall, name] :
       {std::tuple{plane.direction, Wall::pec, "pec"}, {plane.magnetic_axis(), Wall::pmc, "pmc"}}) {
    const auto& walls = boundary.walls[a];
    if (walls[0] == Wall::periodic) continue;
    if (is_slanted)
      inspection.refuse(Code{"plane_port_walls"}, std::string("boundary.") + axis_name(a),
                        "a plane port with E between the axes needs periodic walls");
    if (walls == std::array{wall, wall}) continue;
    inspection.refuse(Code{"plane_port_walls"}, std::string("boundary.") + axis_name(a),
                      fmt::format("a plane port with E along {} needs periodic or {} walls on {}",
                                  axis_name(plane.direction), name, axis_name(a)));
  }
  if (boundary.walls[plane.normal][plane.facing > 0 ? 0 : 1] != Wall::pml)
    inspection.refuse(Code{"plane_port_walls"}, key,
                      fmt::format(R"(needs a "pml" wall behind it along {})", axis_name(plane.normal)));
  const IndexBox interior = inspection.hierarchy().interior(0);
  if (plane.node <= interior.lo[plane.normal] || plane.node >= interior.hi[plane.normal])
    inspection.refuse(Code{"in_absorber"}, key,
                      "must keep one cell from the absorber and from walls; move it or enlarge the grid");
}

void check_medium(const Inspection& inspection, const std::string& key, const PortPlane& plane) {
  const Scene& scene = inspection.scene;
  const auto refuse = [&](const std::string& text) {
    inspection.refuse(Code{"plane_port_medium"}, key, text);
  };
  if (const Body* body = intruder_behind(scene, plane.normal, plane.box.min[plane.normal], plane.facing)) {
    refuse(
        fmt::format("{} lies behind it, where one lossless medium must run through the absorber; move the "
                    "port, or set `facing`",
                    body->object->key));
  }
  const LayerFlaw flaw = flaw_behind(scene, plane);
  if (flaw == LayerFlaw::subgrid)
    refuse("a plane port cannot cut a subgrid or have one just behind it; move it");
  if (flaw == LayerFlaw::medium) {
    refuse(
        "the cells just behind a plane port must be one lossless medium without poles; move it, or set "
        "`facing`");
  }
}

void check_band(const Inspection& inspection, const std::string& key, const PortPlane& plane) {
  const double highest = std::ranges::max(inspection.model.s_parameters->frequencies);
  if (highest * plane.slowness() * plane.cell_size > 0.25) {
    inspection.refuse(
        Code{"frequency_too_high"}, "s_parameters.frequencies",
        fmt::format("{} leaves under four cells per wavelength at {}; lower it or refine the grid",
                    with_prefix(highest, "Hz"), key));
  }
}

}  // namespace

void check_plane_port(const Inspection& inspection, const PlanePort& port) {
  const Grid& root = inspection.hierarchy().root();
  const PortPlane& plane = port.plane();
  const std::string& key = port.declared().key;
  if (root.snapped(plane.box) != root.cells().with_range(plane.normal, plane.node, plane.node) ||
      plane.normal == plane.direction) {
    inspection.refuse(Code{"plane_port_shape"}, key,
                      "a plane port is flat, spans the whole grid, and has its `direction` in its plane");
  }
  warn_if_snapped(inspection.model, key, port.declared().box, plane.box, root.tolerance, inspection.found);
  check_walls(inspection, port.declared(), plane);
  check_medium(inspection, key, plane);
  check_band(inspection, key, plane);
}

void warn_of_grating_lobe(const Inspection& inspection, const std::string& key, const PortPlane& plane) {
  const Grid& root = inspection.hierarchy().root();
  const double highest = std::ranges::max(inspection.model.s_parameters->frequencies);
  double period = 0;  // walls mirror the cell into one twice as wide
  for (const int a : across(plane.normal)) {
    if (root.axis[a].cells() > 1)
      period = std::max(period, extent(plane.box, a) * (root.axis[a].periodic() ? 1 : 2));
  }
  if (highest * plane.slowness() * period > 1) {
    inspection.warn(
        Code{"grating_lobe"}, key,
        fmt::format("above {} the first grating lobe can carry power that this port does not count",
                    with_prefix(1 / (plane.slowness() * period), "Hz")));
  }
}

}  // namespace yeenest
