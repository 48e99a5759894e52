// From wires to their staircases.

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/materials/conformal/wire_factors.hpp"
#include "src/materials/conformal/wires.hpp"

namespace yeenest {
namespace {

/// How far a line of edges acts as if it reached past its last node. The thinner the wire, the more that
/// node's charge is that of its five edges. The two numbers are fitted to dipoles in nec2c.
double end_effect(double radius, const Vec3& direction, const Vec3& cell) {
  const double thinness = 1 - 1 / wire_factors(radius, direction, cell).length;
  double steps_per_length = 0;
  for (const int a : axes) steps_per_length += std::abs(direction[a]) / cell[a];
  return std::max(0.3 + 0.7 * thinness, 0.0) / steps_per_length;
}

Vec3 unit(const Vec3& vector) { return 1 / norm(vector) * vector; }

Index3 nearest_node(const Surroundings& around, const Vec3& point) {
  Index3 node{};
  for (const int a : axes) node[a] = around.axis(a).nearest_node(point[a]);
  return node;
}

Vec3 cell_at(const Surroundings& around, const Vec3& point) {
  const Index3 node = nearest_node(around, point);
  return {around.axis(0).dual(node[0]), around.axis(1).dual(node[1]), around.axis(2).dual(node[2])};
}

/// Calls visit(edge, distance of each end along the segment) near the window. The nearest node moves by one
/// edge each time the segment passes the centre of a cell.
template <class Visit>
void for_each_step(const Surroundings& around, const Vec3& from, const Vec3& to, Visit visit) {
  const Box& window = around.window();
  if (from == to || !overlap(bounds_of(std::array{from, to}), window)) return;
  const Vec3 way = to - from;
  double enters = 0;
  double leaves = 1;
  for (const int a : axes) {
    if (way[a] == 0) continue;
    const auto [low, high] =
        std::minmax({(window.min[a] - from[a]) / way[a], (window.max[a] - from[a]) / way[a]});
    enters = std::max(enters, low);
    leaves = std::min(leaves, high);
  }
  if (enters >= leaves) return;
  Index3 node = nearest_node(around, enters == 0 ? from : from + enters * way);
  const Index3 last = nearest_node(around, leaves == 1 ? to : from + leaves * way);
  std::vector<std::pair<double, int>> passes;
  for (const int a : axes) {
    // Each axis leans a little, so that a diagonal through the nodes takes its steps in one order.
    for (int cell = std::min(node[a], last[a]); cell < std::max(node[a], last[a]); ++cell)
      passes.emplace_back(
          (around.axis(a).watershed(cell) + 2e-4 * a * around.axis(a).size(cell) - from[a]) / way[a], a);
  }
  std::ranges::sort(passes);
  for (const auto& [share, a] : passes) {
    const Index3 next = moved(node, a, way[a] > 0 ? 1 : -1);
    const auto along = [&](const Index3& site) { return dot(around.node(site) - from, unit(way)); };
    visit(LaidWire::Edge{.component = a,
                         .site = std::min(node, next),
                         .point = from + share * way,
                         .direction = unit(way),
                         .ends = {node, next}},
          along(node), along(next));
    node = next;
  }
}

bool is_cut_away(const Surroundings& around, int body, const Vec3& point) {
  return std::ranges::any_of(around.bodies(), [&](const Surroundings::Near& later) {
    return later.index > body && later.form.kind == MetalForm::Kind::none &&
           later.body->holds(point, around.grid().tolerance);
  });
}

/// A wire that ends on a solid goes on into it, so that its last node is in the metal.
void enter_solid(const Surroundings& around, std::vector<Vec3>& path, int side) {
  const Vec3 end = side == 0 ? path.front() : path.back();
  const Vec3 way = unit(end - path[side == 0 ? 1 : path.size() - 2]);
  const Vec3 cell = cell_at(around, end);
  const Vec3 beyond = end + norm({way[0] * cell[0], way[1] * cell[1], way[2] * cell[2]}) * way;
  const Cover cover = around.solids(0, beyond);
  if (stretch_at(cover, beyond[0]) != nullptr) (side == 0 ? path.front() : path.back()) = beyond;
}

/// A feed that is a line, and ends on a node of the wire, is as thick as the wire.
void add_feeds(const Surroundings& around, const Vec3& end, double radius,
               std::vector<LaidWire::Edge>& edges) {
  const Index3 node = nearest_node(around, end);
  for (const auto& feed : around.feed_edges()) {
    const int c = feed.first;
    const IndexBox& sites = feed.second;
    if (sites.count() != sites.size(c) || (node != sites.lo && node != moved(sites.lo, c, sites.size(c))))
      continue;
    Vec3 direction{};
    direction[c] = 1;
    sites.for_each([&](const Index3& site) {
      edges.push_back({.component = c,
                       .site = site,
                       .point = end,
                       .direction = direction,
                       .radius = radius,
                       .is_feed = true,
                       .ends = {site, moved(site, c, 1)}});
    });
  }
}

bool meets_metal(const Surroundings& around, const Vec3& end, double radius,
                 const std::function<bool(const Surroundings::Near&)>& counts) {
  const Box tip = grown({end, end}, radius + around.aside());
  const auto is_at_feed = [&](const IndexBox& nodes) { return nodes.contains(nearest_node(around, end)); };
  const auto touches = [&](const Surroundings::Near& other) {
    return other.form.kind != MetalForm::Kind::none && counts(other) &&
           std::ranges::any_of(around.images(), [&](const Vec3& image) {
             // What lies beyond a periodic wall is cut off, and has no image.
             return overlap(shifted(tip, -1 * image), around.scene().hierarchy().root().bounds()) &&
                    (other.body->may_cut(shifted(tip, -1 * image)) || other.body->holds(end - image, 0));
           });
  };
  return around.is_in_aperture(end) || std::ranges::any_of(around.feed_ends(), is_at_feed) ||
         std::ranges::any_of(around.bodies(), touches);
}

bool is_on_wall(const Surroundings& around, const Vec3& end, bool counts_periodic) {
  const Grid& root = around.scene().hierarchy().root();
  return std::ranges::none_of(around.images(), [&](const Vec3& image) {
    const Box inside = shifted(root.bounds(), image);
    return std::ranges::all_of(axes, [&](int a) {
      return (root.axis[a].periodic() && !counts_periodic) ||
             (end[a] > inside.min[a] + around.aside() && end[a] < inside.max[a] - around.aside());
    });
  });
}

/// The body that a periodic image was made of; any other is its own.
int original_of(const Scene& scene, int body) {
  while (scene.bodies()[body].is_image) --body;
  return body;
}

/// A wire that wraps does not end at a periodic wall. It is joined to itself only if it meets the same wire
/// of a neighbouring cell.
bool is_free_end(const Surroundings& around, const Surroundings::Near& near, const Vec3& image,
                 const Vec3& end) {
  const Scene& scene = around.scene();
  const int original = original_of(scene, near.index);
  const auto is_other = [&](const Surroundings::Near& other) {
    return original_of(scene, other.index) != original;
  };
  const bool wraps = original + 1 < std::ssize(scene.bodies()) && scene.bodies()[original + 1].is_image;
  if (is_on_wall(around, end, !wraps) || meets_metal(around, end, near.form.radius, is_other)) return false;
  if (!wraps) return true;
  const Grid& root = scene.hierarchy().root();
  return std::ranges::none_of(root.lattice.periodic_shifts(), [&](const Index3& cells) {
    Vec3 point = end - image;
    for (const int a : axes) point[a] += cells[a] * extent(root.bounds(), a) / root.axis[a].cells();
    return cells != Index3{} &&
           (near.body->may_cut(grown({point, point}, near.form.radius + around.aside())) ||
            near.body->holds(point, 0));
  });
}

LaidWire lay_body(const Surroundings& around, const Surroundings::Near& near, const Vec3& image,
                  std::vector<IndexBox>& joints) {
  const bool is_lossy = near.body->medium != pec_medium && near.form.radius > 0;
  Wire wire{.path = axis_of(*near.body), .body = near.index, .perimeter_per_radius = is_lossy ? 2 * pi : 0};
  if (wire.path.size() < 2) return {};
  for (Vec3& point : wire.path) point = point + image;
  wire.radii.assign(wire.path.size() - 1, near.form.radius);
  const std::array ends{wire.path.front(), wire.path.back()};
  const bool is_loop = norm(ends[1] - ends[0]) < around.aside();
  for (const int side : {0, 1}) {
    if (is_loop || !contains(around.window(), ends[side])) continue;
    wire.is_free[side] = is_free_end(around, near, image, ends[side]);
    if (wire.is_free[side]) continue;
    joints.push_back(IndexBox::at(nearest_node(around, ends[side])));
    if (!near.form.has_core) enter_solid(around, wire.path, side);
  }
  LaidWire laid = lay(around, std::move(wire));
  const Box grid = grown(around.scene().hierarchy().root().bounds(), around.grid().tolerance);
  std::erase_if(laid.edges, [&](const LaidWire::Edge& edge) {
    const Vec3 point = edge.point - image;
    return (near.form.has_core && edge.share < 1) || !contains(grid, point) ||
           is_cut_away(around, near.index, point);
  });
  for (const Vec3& end : ends) {
    if (near.form.radius > 0 && contains(around.window(), end) && !around.is_left_to_child(end))
      add_feeds(around, end, near.form.radius, laid.edges);
  }
  return laid;
}

/// What lies in a periodic wall belongs to a wire and to its image alike.
void lay_seams_once(const Surroundings& around, std::vector<LaidWire>& wires) {
  const std::vector<Body>& bodies = around.scene().bodies();
  for (auto wire = wires.begin(); wire != wires.end(); ++wire) {
    if (wire->edges.empty() || !bodies[wire->body].is_image) continue;
    const int original = original_of(around.scene(), wire->body);
    for (auto earlier = wires.begin(); earlier != wire; ++earlier) {
      if (earlier->body < original || earlier->body == wire->body) continue;
      std::erase_if(wire->edges, [&](const LaidWire::Edge& edge) {
        return std::ranges::any_of(earlier->edges, [&](const LaidWire::Edge& other) {
          return other.component == edge.component && other.site == edge.site &&
                 norm(other.point - edge.point) < around.aside();
        });
      });
    }
  }
}

}  // namespace

bool is_joined(const Surroundings& around, const Vec3& end, double radius,
               const std::function<bool(const Surroundings::Near&)>& counts) {
  return is_on_wall(around, end, true) || meets_metal(around, end, radius, counts);
}

LaidWire lay(const Surroundings& around, Wire wire) {
  // A free end is laid past its place, and then cut back to the distance at which it acts.
  std::array<double, 2> overshoot{};
  std::array<double, 2> cut_back{-HUGE_VAL, -HUGE_VAL};
  for (const int side : {0, 1}) {
    if (!wire.is_free[side]) continue;
    Vec3& end = side == 0 ? wire.path.front() : wire.path.back();
    const Vec3 cell = cell_at(around, end);
    const Vec3 way = unit(end - wire.path[side == 0 ? 1 : wire.path.size() - 2]);
    overshoot[side] = norm(cell);
    // A line has no radius for its end to be true to.
    const double radius = side == 0 ? wire.radii.front() : wire.radii.back();
    cut_back[side] = overshoot[side] + (radius > 0 ? end_effect(radius, way, cell) : 0);
    end = end + overshoot[side] * way;
  }
  double length = 0;
  for (std::size_t i = 1; i < wire.path.size(); ++i) length += norm(wire.path[i] - wire.path[i - 1]);

  LaidWire laid{{}, wire.body, wire.skin, wire.perimeter_per_radius};
  double start = 0;
  for (std::size_t i = 1; i < wire.path.size(); ++i) {
    for_each_step(around, wire.path[i - 1], wire.path[i],
                  [&](LaidWire::Edge edge, double first, double second) {
                    const double before = (cut_back[0] - start - first) / (second - first);
                    const double after = (start + second - length + cut_back[1]) / (second - first);
                    edge.share = 1 - std::max(before, 0.0) - std::max(after, 0.0);
                    if (edge.share < 0.01 || (before > 0 && after > 0) || around.is_left_to_child(edge.point))
                      return;
                    // An edge that is nearly all metal would have so much mass that it rang within the band.
                    edge.share = edge.share > 0.875 ? 1 : std::min(edge.share, 0.75);
                    if (edge.share < 1) edge.ends.fill(edge.ends[before > 0 ? 1 : 0]);
                    edge.radius = wire.radii[i - 1];
                    laid.edges.push_back(edge);
                  });
    start += norm(wire.path[i] - wire.path[i - 1]);
  }
  return laid;
}

std::vector<LaidWire> lay_wires(const Surroundings& around, std::vector<IndexBox>& joints) {
  std::vector<LaidWire> wires;
  for (const Surroundings::Near& near : around.bodies()) {
    if (near.form.kind != MetalForm::Kind::wire && !near.form.has_core) continue;
    for (const Vec3& image : around.images()) {
      if (overlap(shifted(near.body->bounds, image), around.window()))
        wires.push_back(lay_body(around, near, image, joints));
    }
  }
  lay_seams_once(around, wires);
  return wires;
}

}  // namespace yeenest
