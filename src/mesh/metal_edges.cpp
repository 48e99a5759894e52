#include "src/mesh/metal_edges.hpp"

#include "src/case/vec3.hpp"

namespace yeenest {
namespace {

/// Bits for the points just below a line, on it and just above it.
constexpr unsigned below = 1;
constexpr unsigned on_line = 2;
constexpr unsigned above = 4;

/// The 3 x 3 bits of the points that are set along both axes.
constexpr unsigned product(unsigned first, unsigned second) {
  return first * ((second & below) | (second & on_line) << 2U | (second & above) << 4U);
}

/// The claimed points of the edges of one component in a box inside the grid.
class Claims {
 public:
  Claims(const Scene& scene, const Grid& grid, int component, const IndexBox& edges)
      : grid_(grid),
        domain_(scene.hierarchy().root().bounds()),
        component_(component),
        edges_(edges),
        bits_(edges.count()) {}

  bool any(const Index3& site) const { return bits_[edges_.position(site)] != 0; }

  void paint(const Box& box, bool is_metal) {
    const IndexBox reach = grid_.cells_near(box).edges(component_) & edges_;
    if (reach.empty()) return;
    std::array<std::vector<unsigned>, 3> inside;
    for (const int a : axes) {
      for (int i = reach.lo[a]; i < reach.hi[a]; ++i) inside[a].push_back(points_inside(box, is_metal, a, i));
    }
    const int a = across(component_)[0];
    const int b = across(component_)[1];
    reach.for_each([&](const Index3& site) {
      const Index3 i = site - reach.lo;
      if (inside[component_][i[component_]] == 0) return;
      const unsigned points = product(inside[a][i[a]], inside[b][i[b]]);
      std::uint16_t& bits = bits_[edges_.position(site)];
      bits = static_cast<std::uint16_t>(is_metal ? bits | points : bits & ~points);
    });
  }

 private:
  unsigned points_inside(const Box& box, bool is_metal, int a, int index) const {
    const double x = a == component_ ? grid_.axis[a].center(index) : grid_.axis[a].line(index);
    const double tolerance = grid_.tolerance;
    const bool past_min = x > box.min[a] + tolerance;
    const bool short_of_max = x < box.max[a] - tolerance;
    if (a == component_) return past_min && short_of_max ? on_line : 0;
    if (x < box.min[a] - tolerance || x > box.max[a] + tolerance) return 0;
    if (extent(box, a) <= tolerance) return on_line;
    return (past_min && x > domain_.min[a] + tolerance ? below : 0) |
           (past_min && short_of_max && !is_metal ? on_line : 0) |
           (short_of_max && x < domain_.max[a] - tolerance ? above : 0);
  }

  const Grid& grid_;
  Box domain_;
  int component_;
  IndexBox edges_;
  std::vector<std::uint16_t> bits_;
};

/// The layers of edges on pec walls, which also back the absorber.
std::vector<IndexBox> wall_edges(const Boundary& boundary, const Grid& grid, int component) {
  std::vector<IndexBox> layers;
  for (const int normal : across(component)) {
    for (const int side : {0, 1}) {
      const Wall wall = boundary.walls[normal][side];
      if (grid.is_interface[normal][side] || (wall != Wall::pec && wall != Wall::pml)) continue;
      layers.push_back(grid.cells().edges(component).layer(normal, side * grid.cells().hi[normal]));
    }
  }
  return layers;
}

}  // namespace

MetalEdges::MetalEdges(const Scene& scene, int grid_index, const IndexBox& sites, const CellMedia& cells)
    : sites_(sites) {
  const Grid& grid = scene.hierarchy()[grid_index];
  for (const Index3& shift : grid.lattice.periodic_shifts()) {
    const IndexBox piece = sites.shifted(Index3{} - shift) & grid.cells().nodes();
    if (piece.empty()) continue;
    const std::vector<int> bodies = scene.bodies_near(grid, piece.grown(1, 0) & grid.cells());
    const auto is_pec = [&](int body) { return scene.bodies()[body].medium == pec_medium; };
    for (const int c : axes) {
      const IndexBox edges = piece & grid.cells().edges(c);
      // Metal counts only beside a cell that does.
      const auto mark_if_live = [&](const Index3& site) {
        bool is_live = false;
        (IndexBox::at(site).grown(1, 0).layer(c, site[c]) & grid.cells()).for_each([&](const Index3& cell) {
          is_live = is_live || cells.is_live(cell + shift);
        });
        if (is_live) mark(c, site + shift);
      };
      for (const IndexBox& wall : wall_edges(scene.hierarchy().boundary(), grid, c))
        (wall & edges).for_each(mark_if_live);
      if (std::ranges::none_of(bodies, is_pec)) continue;
      Claims claims(scene, grid, c, edges);
      for (const int body : bodies) claims.paint(scene.bodies()[body].bounds, is_pec(body));
      edges.for_each([&](const Index3& site) {
        if (claims.any(site)) mark_if_live(site);
      });
    }
  }
}

void MetalEdges::mark(int component, const Index3& site) {
  is_metal_[component].resize(sites_.count());
  is_metal_[component][sites_.position(site)] = 1;
}

}  // namespace yeenest
