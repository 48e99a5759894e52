#include "src/materials/trace_search.hpp"

#include "src/base/vec3.hpp"
#include "src/materials/conformal/cut_map.hpp"
#include "src/materials/metal_edges.hpp"
#include "src/materials/scene/heaps.hpp"

namespace yeenest {
namespace {

/// Halves boxes of cells until they are small enough to mesh both ways.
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
    return found ||
           MetalEdges(scene_, grid, cells.nodes(), with, false) !=
               MetalEdges(reduced_, grid, cells.nodes(), without, false) ||
           cuts_of(scene_, grid, cells.nodes()) != cuts_of(reduced_, grid, cells.nodes());
  }

  static std::vector<std::pair<Index3, SiteCuts>> cuts_of(const Scene& scene, int grid,
                                                          const IndexBox& sites) {
    std::vector<std::pair<Index3, SiteCuts>> found;
    CutMap(scene, grid, sites).for_each(sites, [&](const Index3& site, const SiteCuts& cuts) {
      if (cuts != SiteCuts{}) found.emplace_back(site, cuts);
    });
    return found;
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

/// The staircase is quick to make, and what shows in it shows in cut cells too. Most bodies of a heap get the
/// benefit of the doubt.
bool leaves_trace(const Scene& scene, int body) {
  return is_passed_over(scene, body) || TraceSearch(scene.as_staircase(), body).finds_any() ||
         (scene.is_conformal() && TraceSearch(scene, body).finds_any());
}

}  // namespace yeenest
