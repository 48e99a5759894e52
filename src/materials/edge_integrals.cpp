#include "src/materials/edge_integrals.hpp"

#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

/// The integral of a box's density over part of an axis. Where the box is flat, the density is a delta:
/// two intervals that meet there take half each, and one that ends on a wall takes all.
double integral(const Box& box, int a, double from, double to, const Box& grid_box, double tolerance) {
  if (extent(box, a) > tolerance) {
    const double length = std::min(to, box.max[a]) - std::max(from, box.min[a]);
    return length > tolerance / 2 ? length : 0;
  }
  const double x = box.min[a];
  if (x < from - tolerance || x > to + tolerance) return 0;
  const bool is_shared = x < from + tolerance || x > to - tolerance;
  const bool on_wall = x < grid_box.min[a] + tolerance || x > grid_box.max[a] - tolerance;
  return is_shared && !on_wall ? 0.5 : 1;
}

}  // namespace

void for_each_edge_integral(const Scene& scene, int grid_index, const IndexBox& sites, int c, const Box& box,
                            const EdgeIntegralVisitor& visit, const LagWeight& weight) {
  const Grid& grid = scene.hierarchy()[grid_index];
  const Box grid_box = scene.hierarchy().root().bounds();
  const double tolerance = 1e-3 * scene.hierarchy().root().tolerance;
  const IndexBox near = grid.cells_near(box);
  if (near.empty()) return;
  IndexBox reach = near.edges(c);
  for (const int a : across(c)) {
    if (grid.axis[a].periodic() && near.hi[a] == grid.cells().hi[a]) reach.lo[a] = 0;
  }
  for (const IndexBox& slab : (reach & sites).slabs(reach.longest_axis())) {
    const MaterialMap map(scene, grid_index, slab.grown(1, 0));
    slab.for_each([&](const Index3& site) {
      double sum = 0;
      IndexBox::around_edge(c, site).for_each([&](const Index3& image) {
        if (!map.cells().is_live(image)) return;
        const Index3 cell = grid.lattice.wrapped(image);
        double part = weight ? weight(-grid.lattice.lag_at(image)) : 1;
        for (const int a : axes) {
          const Axis& axis = grid.axis[a];
          const double from = image[a] == site[a] ? axis.line(cell[a]) : axis.center(cell[a]);
          const double to = image[a] == site[a] && a != c ? axis.center(cell[a]) : axis.line(cell[a] + 1);
          part *= integral(box, a, from, to, grid_box, tolerance);
        }
        sum += part;
      });
      if (sum != 0) visit(site, sum, map);
    });
  }
}

}  // namespace yeenest
