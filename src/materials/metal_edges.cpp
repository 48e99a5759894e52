#include "src/materials/metal_edges.hpp"

#include "src/base/vec3.hpp"
#include "src/materials/conformal/cut_map.hpp"
#include "src/materials/metal_coverage.hpp"
#include "src/materials/thin_metal.hpp"

namespace yeenest {
namespace {

/// Finds the metal edges at a box of sites inside the grid.
class MetalFinder {
 public:
  using Mark = std::function<void(int, const Index3&)>;

  MetalFinder(const Scene& scene, int grid, const IndexBox& sites, Mark mark)
      : scene_(scene), index_(grid), grid_(scene.hierarchy()[grid]), sites_(sites), mark_(std::move(mark)) {}

  /// Pec walls, which also back the absorber.
  void find_walls() const {
    for (const int c : axes) {
      for (const int normal : across(c)) {
        for (const int side : {0, 1}) {
          const Wall wall = scene_.hierarchy().boundary().walls[normal][side];
          if (grid_.is_interface[normal][side] || (wall != Wall::pec && wall != Wall::pml)) continue;
          (edges(c) & sites_.layer(normal, side * grid_.cells().hi[normal]))
              .for_each([&](const Index3& site) {
                if (!is_in_window(normal, c, site)) mark_(c, site);
              });
        }
      }
    }
  }

  void find_frames() const {
    for (const Aperture& aperture : scene_.apertures()) {
      if (aperture.grid != index_ || aperture.front().empty()) continue;
      for (const int c : across(aperture.normal)) {
        (aperture.edges(c) & sites_).for_each([&](const Index3& site) {
          if (aperture.is_in_frame(scene_.hierarchy(), c, site)) mark_(c, site);
        });
      }
    }
  }

  void find_conformal() const {
    CutMap(scene_, index_, sites_).for_each(sites_, [&](const Index3& site, const SiteCuts& cuts) {
      for (const int c : axes) {
        if (cuts.edge[c].is_pec() && site[c] < grid_.cells().hi[c]) mark_(c, site);
      }
    });
  }

  void find_objects() const {
    std::vector<const Body*> in_place;  // from the first pec body on
    for (const int index : scene_.bodies_near(grid_, sites_.grown(1, 0) & grid_.cells())) {
      const Body& body = scene_.bodies()[index];
      if (const auto thinning = thinning_of(scene_, index_, body)) {
        find_thin(index, *thinning);
        continue;
      }
      if (body.medium == pec_medium || !in_place.empty()) in_place.push_back(&body);
      if (body.is_metal && !body.is_box()) find_stairs(index);
    }
    for (int c = 0; c < 3 && !in_place.empty(); ++c) {
      MetalCoverage coverage(scene_, grid_, c, edges(c));
      for (const Body* body : in_place) coverage.paint(*body, body->medium == pec_medium);
      edges(c).for_each([&](const Index3& site) {
        if (coverage.any(site)) mark_(c, site);
      });
    }
  }

 private:
  IndexBox edges(int component) const { return sites_ & grid_.cells().edges(component); }

  /// An aperture opens the wall that it lies in.
  bool is_in_window(int normal, int component, const Index3& site) const {
    return std::ranges::any_of(scene_.apertures(), [&](const Aperture& aperture) {
      return aperture.grid == index_ && aperture.normal == normal && aperture.edges(component).contains(site);
    });
  }

  /// Metal that really lies inside a subgrid is the subgrid's to place.
  bool is_left_to_child(const Vec3& point) const {
    return scene_.hierarchy().size() > 1 &&
           scene_.hierarchy().is_in_child(index_, grown({point, point}, 2 * grid_.tolerance));
  }

  std::vector<const Body*> cutters_after(int index, const Box& box) const {
    std::vector<const Body*> later;
    for (const int other : scene_.cutters_near(grown(box, grid_.tolerance))) {
      if (other > index) later.push_back(&scene_.bodies()[other]);
    }
    return later;
  }

  /// Later objects cut a thin body where it really is, and not where it is moved to.
  void find_thin(int index, const Thinning& thinning) const {
    const Body& body = scene_.bodies()[index];
    std::array<std::optional<double>, 3> middle;
    IndexBox reach = grid_.cells_near(body.bounds).nodes();
    for (const int a : axes) {
      if (!thinning[a]) continue;
      middle[a] = center_of(body.bounds)[a];
      reach = reach.layer(a, *thinning[a]);
    }
    for (const int c : axes) {
      const IndexBox layer = reach & edges(c);
      if (thinning[c] || layer.empty()) continue;
      MetalCoverage coverage(scene_, grid_, c, layer, middle);
      coverage.paint(body, true);
      for (const Body* cutter : cutters_after(index, body.bounds)) coverage.paint(*cutter, false);
      layer.for_each([&](const Index3& site) {
        Vec3 point = grid_.position(Field::electric, c, site);
        for (const int a : axes) point[a] = middle[a].value_or(point[a]);
        if (coverage.any(site) && !is_left_to_child(point)) mark_(c, site);
      });
    }
  }

  void find_stairs(int index) const {
    const Body& body = scene_.bodies()[index];
    if (scene_.hierarchy().is_in_child(index_, body.bounds)) return;
    for_each_stair(grid_, body, sites_, [&](int c, const Index3& site, const Vec3& point) {
      if (!edges(c).contains(site) || is_left_to_child(point)) return;
      for (const Body* cutter : cutters_after(index, {point, point})) {
        if (cutter->holds(point, grid_.tolerance)) return;
      }
      mark_(c, site);
    });
  }

  const Scene& scene_;
  int index_;
  const Grid& grid_;
  IndexBox sites_;
  Mark mark_;
};

}  // namespace

MetalEdges::MetalEdges(const Scene& scene, int grid_index, const IndexBox& sites, const CellMedia& cells,
                       bool with_walls)
    : sites_(sites) {
  const Grid& grid = scene.hierarchy()[grid_index];
  for (const Index3& shift : grid.lattice.periodic_shifts()) {
    const IndexBox piece = sites.shifted(-shift) & grid.cells().nodes();
    if (piece.empty()) continue;
    const MetalFinder::Mark mark_if_live = [&](int c, const Index3& site) {
      // Metal counts only beside a cell that does.
      bool is_live = false;
      (IndexBox::around_edge(c, site) & grid.cells()).for_each([&](const Index3& cell) {
        is_live = is_live || cells.is_live(cell + shift);
      });
      if (is_live) mark(c, site + shift);
    };
    const MetalFinder finder(scene, grid_index, piece, mark_if_live);
    if (with_walls) {
      finder.find_walls();
      finder.find_frames();
    }
    scene.is_conformal() ? finder.find_conformal() : finder.find_objects();
  }
}

void MetalEdges::mark(int component, const Index3& site) {
  is_metal_[component].resize(sites_.count());
  is_metal_[component][sites_.position(site)] = 1;
}

}  // namespace yeenest
