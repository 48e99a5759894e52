#include "src/materials/scene/aperture.hpp"

#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

int normal_of(const Box& box) {
  return std::ranges::min(axes, {}, [&](int a) { return extent(box, a); });
}

/// The window grows to the next lines, so that it keeps all of a guide whose walls lie between them.
Aperture laid_in_grid(const Hierarchy& hierarchy, const Box& asked) {
  const int normal = normal_of(asked);
  const Box inside = flattened(intersection(asked, hierarchy.interior_bounds()), normal, asked.min[normal]);
  Aperture aperture{.grid = hierarchy.finest_holding(inside), .normal = normal};
  const Grid& grid = hierarchy[aperture.grid];
  const int node = grid.axis[normal].nearest_node(asked.min[normal]);
  Box through = inside;
  through.min[normal] = grid.bounds().min[normal];
  through.max[normal] = grid.bounds().max[normal];
  aperture.window =
      (grid.cells_entered(through) & hierarchy.interior(aperture.grid)).with_range(normal, node, node);
  for (const int a : across(normal)) {
    if (aperture.window.size(a) == 0) aperture.window = aperture.window.with_range(a, 0, 0);
  }
  aperture.box = grid.bounds_of(aperture.window);
  return aperture;
}

int sign_of(double distance, double tolerance) {
  return std::abs(distance) <= tolerance ? 0 : distance > 0 ? 1 : -1;
}

/// The side on which alone metal runs into the window; zero if there is none.
int side_of_metal(const Aperture& aperture, const std::vector<Body>& bodies, double cell) {
  const int n = aperture.normal;
  bool is_above = false;
  bool is_below = false;
  for (const Body& body : bodies) {
    if (!body.is_metal || !overlap(body.bounds, grown(aperture.box, cell / 2))) continue;
    is_above = is_above || body.bounds.max[n] > aperture.box.min[n] + cell;
    is_below = is_below || body.bounds.min[n] < aperture.box.min[n] - cell;
  }
  return static_cast<int>(is_above) - static_cast<int>(is_below);
}

/// Of the objects' middle, in which each counts by its shadow on the window's plane.
double distance_to_objects(const Aperture& aperture, const std::vector<Body>& bodies, const Box& interior) {
  const int n = aperture.normal;
  double moment = 0;
  double total = 0;
  for (const Body& body : bodies) {
    const Box bounds = intersection(body.bounds, interior);
    const double shadow =
        std::max(extent(bounds, across(n)[0]), 0.0) * std::max(extent(bounds, across(n)[1]), 0.0);
    moment += shadow * center_of(bounds)[n];
    total += shadow;
  }
  return (total > 0 ? moment / total : center_of(interior)[n]) - aperture.box.min[n];
}

/// Away from the end of the grid; else along the metal, towards a port in line with it, towards the only
/// absorber of a guide, or towards the objects.
int facing_of(const Aperture& aperture, const Case& model, const Hierarchy& hierarchy,
              const std::vector<Body>& bodies) {
  const int n = aperture.normal;
  const Axis& axis = hierarchy[aperture.grid].axis[n];
  const double cell = std::max(axis.size(aperture.node() - 1), axis.size(aperture.node()));
  const double position = aperture.box.min[n];
  const double tolerance = hierarchy.root().tolerance;
  const Box interior = hierarchy.interior_bounds();
  if (position < interior.min[n] + tolerance) return 1;
  if (position > interior.max[n] - tolerance) return -1;
  if (const int way = side_of_metal(aperture, bodies, cell)) return way;
  for (const Port& other : model.ports) {
    if (!overlap(flattened(other.box, n, position), aperture.box)) continue;
    if (const int way = sign_of(center_of(other.box)[n] - position, cell)) return way;
  }
  const auto& walls = model.boundary.walls[n];
  const bool spans_grid = contains(grown(aperture.box, tolerance), flattened(interior, n, position));
  if (spans_grid && (walls[0] == Wall::pml) != (walls[1] == Wall::pml)) return walls[0] == Wall::pml ? -1 : 1;
  const int way = sign_of(distance_to_objects(aperture, bodies, interior), cell);
  return way != 0 ? way : center_of(interior)[n] < position ? -1 : 1;
}

}  // namespace

bool Aperture::is_in_frame(const Hierarchy& hierarchy, int component, const Index3& site) const {
  const int a = third_axis(component, normal);
  const Grid& own = hierarchy[grid];
  return std::ranges::any_of(std::array{0, 1}, [&](int side) {
    const bool is_on_pmc_wall = site[a] == own.cells().end(a, side) && !own.is_interface[a][side] &&
                                hierarchy.boundary().walls[a][side] == Wall::pmc;
    return site[a] == window.end(a, side) && !is_on_pmc_wall;
  });
}

Aperture::Fault Aperture::fault(const Hierarchy& hierarchy) const {
  const Grid& own = hierarchy[grid];
  const IndexBox interior = hierarchy.interior(grid);
  if (front().empty() || node() < interior.lo[normal] || node() > interior.hi[normal])
    return Fault::in_absorber;
  // An interface must touch neither the frame nor the pmc.
  const IndexBox clear = window.grown(1, 1).with_range(normal, node() - 2, node() + 2);
  for (const int a : axes) {
    if ((own.is_interface[a][0] && clear.lo[a] < 0) ||
        (own.is_interface[a][1] && clear.hi[a] > own.cells().hi[a]))
      return Fault::meets_interface;
  }
  for (const Index3& shift : own.lattice.periodic_shifts()) {
    for (const int child : hierarchy.children(grid)) {
      if (!(hierarchy[child].in_parent.shifted(shift) & clear).empty()) return Fault::meets_interface;
    }
  }
  const IndexBox ahead = front().shifted(moved({}, normal, facing));
  const bool is_on_seam = own.axis[normal].periodic() && (back() & own.cells()).empty();
  return is_on_seam || (ahead & interior).empty() ? Fault::no_room : Fault::none;
}

bool has_aperture(const Port& port) { return port.type == PortType::wave; }

std::vector<Aperture> find_apertures(const Case& model, const Hierarchy& hierarchy,
                                     const std::vector<Body>& bodies) {
  std::vector<Aperture> apertures;
  for (int index = 0; index < std::ssize(model.ports); ++index) {
    const Port& port = model.ports[index];
    if (!has_aperture(port)) continue;
    Aperture laid = laid_in_grid(hierarchy, port.box);
    laid.facing = port.facing != 0 ? port.facing : facing_of(laid, model, hierarchy, bodies);
    auto same = std::ranges::find_if(apertures, [&](const Aperture& other) {
      return other.grid == laid.grid && other.window == laid.window &&
             (port.facing == 0 || other.facing == laid.facing);
    });
    if (same == apertures.end()) same = apertures.insert(same, laid);
    same->ports.push_back(index);
  }
  return apertures;
}

}  // namespace yeenest
