#include "src/mesh/object_checks.hpp"

#include <fmt/format.h>

#include "src/case/text.hpp"
#include "src/case/vec3.hpp"
#include "src/mesh/metal_edges.hpp"
#include "src/mesh/thin_metal.hpp"

namespace yeenest {
namespace {

/// Looks for a cell or an edge that would be different without a body.
class TraceSearch {
 public:
  TraceSearch(const Scene& scene, int body)
      : scene_(scene), reduced_(scene.without(body)), index_(body), body_(scene.bodies()[body]) {}

  bool finds_any() {
    return std::ranges::any_of(scene_.hierarchy().grids_near(body_.bounds), [&](int grid) {
      return search(grid, scene_.hierarchy()[grid].cells_near(body_.bounds));
    });
  }

 private:
  bool is_ruled_out(int grid, const IndexBox& cells) const {
    const Grid& lines = scene_.hierarchy()[grid];
    if (cells.empty() || scene_.hierarchy().is_in_child(grid, lines.bounds_of(cells))) return true;
    const Box box = intersection(grown(lines.bounds_of(cells), lines.tolerance), body_.bounds);
    if (!body_.may_cut(grown(box, lines.tolerance)) && !body_.holds(center_of(box), 0)) return true;
    return cells.count() > leaf_cells &&
           std::ranges::any_of(scene_.bodies_near({box.min, box.min}), [&](int other) {
             const Body& later = scene_.bodies()[other];
             return other > index_ && later.is_box() &&
                    contains(
                        body_.medium == pec_medium ? grown(later.bounds, -lines.tolerance) : later.bounds,
                        box);
           });
  }

  bool differs(int grid, const IndexBox& cells) const {
    const CellMedia with(scene_, grid, cells.grown(1, 1));
    const CellMedia without(reduced_, grid, cells.grown(1, 1));
    bool found = false;
    cells.for_each([&](const Index3& cell) { found = found || with[cell] != without[cell]; });
    return found || MetalEdges(scene_, grid, cells.nodes(), with, false) !=
                        MetalEdges(reduced_, grid, cells.nodes(), without, false);
  }

  bool search(int grid, const IndexBox& cells) {
    if (is_ruled_out(grid, cells)) return false;
    // A huge body that is still in doubt gets the benefit of it.
    if (cells.count() <= leaf_cells) return ++leaves_ > 20'000 || differs(grid, cells);
    return std::ranges::any_of(cells.halves(), [&](const IndexBox& half) { return search(grid, half); });
  }

  static constexpr int leaf_cells = 512;

  const Scene& scene_;
  Scene reduced_;
  int index_;
  const Body& body_;
  int leaves_ = 0;
};

}  // namespace

void check_object(const Case& model, const Scene& scene, int index, Warnings& warnings) {
  const Body& body = scene.bodies()[index];
  const Object& object = *body.object;
  const std::string who = object.name.empty() ? "this " + printable(object.material) + " object"
                                              : "'" + printable(object.name) + "'";
  const auto warn = [&](const std::string& text) {
    warnings.push_back(located(model, object.key, who + " " + text));
  };
  if (const std::size_t edges = body.solid->open_edges(); edges > 0) {
    const std::string text = fmt::format("is an open mesh: {} edges border holes", edges);
    if (!body.is_metal)
      refuse(model, object.key + ".file", text + ", so it has no inside; mend it, or make it metal");
    warn(text + ", so that part is taken as a pec sheet with nothing inside");
  }
  if (!TraceSearch(scene, index).finds_any()) {
    const bool is_inside =
        overlap(grown(scene.hierarchy().root().bounds(), -scene.hierarchy().root().tolerance), body.bounds);
    return warn(fmt::format("has no effect: {}; it spans {} to {}",
                            is_inside ? "it touches no cell, or is hidden by later objects or by its like"
                                      : "it is outside the grid and touches no cell",
                            show_point(model, body.bounds.min), show_point(model, body.bounds.max)));
  }
  for (const int grid : scene.hierarchy().grids_near(body.bounds)) {
    const auto thinning = thinning_of(scene, grid, body);
    if (!thinning) continue;
    Vec3 place = center_of(body.bounds);
    std::vector<char> names;
    for (const int a : axes) {
      if (!(*thinning)[a]) continue;
      place[a] = scene.hierarchy()[grid].axis[a].line(*(*thinning)[a]);
      names.push_back(axis_name(a));
    }
    warn(
        fmt::format("is thinner than a cell along {}, and becomes a pec {} on the nearest line, through {} "
                    "in region '{}'",
                    fmt::join(names, " and "), names.size() == 1 ? "sheet" : "wire", show_point(model, place),
                    scene.hierarchy()[grid].name));
  }
  if (body.is_mesh() && body.is_metal && body.solid->open_edges() == 0) {
    const Grid& grid = scene.hierarchy()[scene.hierarchy().finest_holding(body.bounds)];
    bool has_plates = false;
    for_each_stair(grid, body, grid.cells().nodes(),
                   [&](int /*c*/, const Index3& /*site*/, const Vec3& /*point*/) { has_plates = true; });
    if (has_plates) warn("has plates thinner than a cell, which become pec sheets on the nearest faces");
  }
}

}  // namespace yeenest
