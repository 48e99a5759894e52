// A sheet shrinks away from whatever only meets it in a point or a line. From each node there, the shortest
// ways back to the shrunk sheet stay metal, along edges whose middles lie on the sheet as it is drawn.

#include <set>

#include "src/base/vec3.hpp"
#include "src/materials/conformal/sheet_plane.hpp"

namespace yeenest {
namespace {

using Edge = std::pair<int, Index3>;

class Joiner {
 public:
  Joiner(SheetPlane& plane, const IndexBox& sites)
      : plane_(plane), around_(plane.around()), normal_(plane.normal()) {
    double shortest = HUGE_VAL;
    for (const int a : across(normal_)) shortest = std::min(shortest, around_.axis(a).size(sites.lo[a]));
    reach_ = 2 + static_cast<int>(plane.height() / shortest / 4);
    nearby_ = sites.grown(reach_, reach_).layer(normal_, plane.node());
  }

  void add_nodes(const IndexBox& nodes) {
    (nodes & nearby_).for_each([&](const Index3& node) { joints_.insert(node); });
  }

  void add_wire(const LaidWire& wire) {
    for (const LaidWire::Edge& edge : wire.edges) {
      for (const Index3& node : edge.ends) {
        if (nearby_.contains(node) && plane_.sheet_at(edge.point) != nullptr) joints_.insert(node);
      }
    }
  }

  /// Along the line where a sheet in another plane meets this one, or a periodic image of it does.
  void add_bend(const Surroundings::Near& other, const Vec3& image) {
    const int along = third_axis(normal_, other.form.normal);
    const Box bounds = shifted(other.body->bounds, image);
    const EndlessAxis& across_other = around_.axis(other.form.normal);
    const int node = across_other.nearest_node(across_other.line(other.form.node) + image[other.form.normal]);
    std::vector<double> heights;
    for (const Surroundings::Near& near : around_.bodies()) {
      const Box& own = near.body->bounds;
      const auto meets = [&](const Vec3& shift) {
        return shift[normal_] == 0 && overlap(grown(shifted(own, shift), around_.aside()), bounds);
      };
      if (!plane_.has(near.form) || std::ranges::none_of(around_.images(), meets)) continue;
      heights.insert(heights.end(), {own.min[normal_] - around_.aside(), own.max[normal_] + around_.aside()});
    }
    std::ranges::sort(heights);
    heights.erase(std::unique(heights.begin(), heights.end()), heights.end());
    for (const double height : heights) {
      Vec3 point = center_of(bounds);
      point[normal_] = height;
      Cover theirs;
      for (const Span& span : other.body->spans_within(along, point - image))
        theirs.push_back({span.from + image[along], span.to + image[along]});
      const Box cell = shifted(around_.scene().hierarchy().root().bounds(), image);
      if (image[along] != 0) theirs = common(theirs, {{cell.min[along], cell.max[along]}});
      for (const double side : {bounds.min[other.form.normal] - around_.aside(),
                                bounds.max[other.form.normal] + around_.aside()}) {
        for (const Stretch& both : common(plane_.drawn(along, side), theirs)) {
          const EndlessAxis& axis = around_.axis(along);
          add_nodes(nearby_.layer(other.form.normal, node)
                        .with_range(along, axis.nearest_node(both.from), axis.nearest_node(both.to) + 1));
        }
      }
    }
  }

  /// A thin wall of a solid is sealed on one of the two nodes beside the place where it meets a sheet.
  void add_thin_walls() {
    for (const int c : across(normal_)) {
      const EndlessAxis& axis = around_.axis(c);
      nearby_.layer(c, 0).for_each([&](Index3 edge) {
        Vec3 point = around_.node(edge);
        for (const Stretch& wall : joined(around_.solids_touching(c, point, {normal_}), around_.aside())) {
          edge[c] = axis.cell_at(wall.middle());
          if (!nearby_.contains(edge) || wall.length() > axis.size(edge[c])) continue;
          for (const double beside : {wall.from - 4 * around_.aside(), wall.to + 4 * around_.aside()}) {
            point[c] = beside;
            if (plane_.sheet_at(point) == nullptr) continue;
            joints_.insert({edge, moved(edge, c, 1)});
            edges_.emplace_back(c, edge);
          }
        }
      });
    }
  }

  std::vector<Edge> edges() && {
    for (const Index3& node : joints_) {
      if (is_in_shrunk(node)) continue;
      bool has_neighbour = false;
      for (const int c : across(normal_)) {
        for (const int way : {-1, 1}) {
          const Index3 next = moved(node, c, way);
          if (!joints_.contains(next) || !is_drawn({c, std::min(node, next)})) continue;
          edges_.emplace_back(c, std::min(node, next));
          has_neighbour = true;
        }
      }
      if (!join_straight(node) && !has_neighbour) join_round_a_corner(node);
    }
    return std::move(edges_);
  }

 private:
  bool is_in_shrunk(const Index3& node) {
    const Vec3 point = around_.node(node);
    const auto [a, b] = across(normal_);
    return stretch_at(plane_.shrunk(a, point[b]), point[a]) != nullptr;
  }

  bool is_drawn(const Edge& edge) {
    const auto& [c, site] = edge;
    Vec3 middle = around_.node(site);
    middle[c] = around_.axis(c).center(site[c]);
    return !around_.is_in_feed(c, site) && plane_.sheet_at(middle) != nullptr;
  }

  /// Appends the edges of a straight walk, unless one of them is off the sheet.
  bool walk(Index3& node, int c, int steps, std::vector<Edge>& path) {
    for (int i = 0; i < std::abs(steps); ++i) {
      const Index3 next = moved(node, c, steps > 0 ? 1 : -1);
      if (!is_drawn(path.emplace_back(c, std::min(node, next)))) return false;
      node = next;
    }
    return true;
  }

  bool join_by(Index3 node, int steps_along_first, int steps_along_second) {
    std::vector<Edge> path;
    if (!walk(node, across(normal_)[0], steps_along_first, path) ||
        !walk(node, across(normal_)[1], steps_along_second, path) || !is_in_shrunk(node))
      return false;
    edges_.insert(edges_.end(), path.begin(), path.end());
    return true;
  }

  bool join_straight(const Index3& node) {
    bool found = false;
    for (int steps = 1; steps <= reach_ && !found; ++steps) {
      for (const int way : {-steps, steps}) {
        found = join_by(node, way, 0) || found;
        found = join_by(node, 0, way) || found;
      }
    }
    return found;
  }

  void join_round_a_corner(const Index3& node) {
    for (int total = 2; total <= 2 * reach_; ++total) {
      for (int first = 1 - total; first < total; ++first) {
        const int second = total - std::abs(first);
        if (join_by(node, first, second) || join_by(node, first, -second)) return;
      }
    }
  }

  SheetPlane& plane_;
  const Surroundings& around_;
  int normal_;
  int reach_ = 0;
  IndexBox nearby_;
  std::set<Index3> joints_;
  std::vector<Edge> edges_;
};

}  // namespace

std::vector<Edge> joining_edges(SheetPlane& plane, const IndexBox& sites, const std::vector<IndexBox>& joints,
                                const std::vector<LaidWire>& wires) {
  const Surroundings& around = plane.around();
  Joiner joiner(plane, sites);
  for (const IndexBox& nodes : joints) joiner.add_nodes(nodes);
  for (const LaidWire& wire : wires) {
    if (wire.skin == Skin::wire) joiner.add_wire(wire);
  }
  for (const Surroundings::Near& near : around.bodies()) {
    if (!near.form.is_flat() || near.form.normal == plane.normal() || near.form.node < 0) continue;
    for (const Vec3& image : around.images()) joiner.add_bend(near, image);
  }
  if (around.has(MetalForm::Kind::solid)) joiner.add_thin_walls();
  return std::move(joiner).edges();
}

}  // namespace yeenest
