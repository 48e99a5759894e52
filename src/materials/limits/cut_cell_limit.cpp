#include "src/materials/limits/cut_cell_limit.hpp"

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/materials/lightening.hpp"
#include "src/materials/limits/lone_cell.hpp"

namespace yeenest {
namespace {

class CellLimits {
 public:
  CellLimits(const Scene& scene, int grid, const IndexBox& cells, const Substeps& substeps)
      : grid_(scene.hierarchy()[grid]),
        map_(scene, grid, cells.grown(1, 1)),
        lightening_(scene.hierarchy(), substeps, grid, cells.nodes()) {}

  /// Any other cell has the classical limit: it keeps its own mass, and has no more than its own reluctance.
  bool is_cut(const Index3& cell) const {
    bool found = false;
    for (const int c : axes) {
      for (const Index3& face : {cell, moved(cell, c, 1)}) {
        found = found || map_.cut_area(c, face) < 1;
        for (const FaceSide& side : sides_of(c, face))
          found = found || map_.cut_edge(side.component, side.site).length > 1;
      }
    }
    return found && map_.cells().is_live(cell);
  }

  double limit(const Index3& index) const {
    LoneCell cell{.payback = lightening_.payback(index)};
    for (const int c : axes) {
      cell.size[c] = grid_.axis[c].size(index[c]);
      for (const int side : {0, 1}) cell.open_area[2 * c + side] = map_.cut_area(c, moved(index, c, side));
      IndexBox::at(index).edges(c).for_each([&](const Index3& edge) {
        cell.mass[Medium::edge_of_cell(c, edge - index)] =
            mass_of(index, c, edge) * lightening_.mass_share(c, edge);
      });
    }
    return cell.limit(map_.cells()[index]);
  }

 private:
  double volume_of(const Index3& cell) const {
    return grid_.axis[0].size(cell[0]) * grid_.axis[1].size(cell[1]) * grid_.axis[2].size(cell[2]);
  }

  double reluctance_of(const Index3& cell, int normal, const Index3& face) const {
    return volume_of(cell) / 2 * map_.cells()[cell].inverse_permeability[normal] / mu0 /
           map_.cut_area(normal, face);
  }

  /// A cell keeps its own part of an edge's mass. What the cut adds goes to the cells whose faces it
  /// stiffens.
  double mass_of(const Index3& cell, int c, const Index3& edge) const {
    const EdgeMedium medium = map_.edge(c, edge);
    if (medium.is_metal) return HUGE_VAL;
    const double lightness = std::max<double>(map_.cut_edge(c, edge).length, 1);
    const auto own_part = [&](const Index3& any) {
      return eps0 * map_.cells()[any].permittivity[c] * volume_of(any) / 4 / lightness;
    };
    const auto need = [&](const Index3& any) {
      double sum = 0;
      for (const int a : across(c)) {
        const int normal = third_axis(c, a);
        const Index3 face = moved(any, normal, edge[normal] - any[normal]);
        const double excess = std::max(1 - map_.cut_area(normal, face) / lightness, 1e-6);
        if (map_.cells().is_live(any))
          sum += excess * reluctance_of(any, normal, face) / std::pow(grid_.axis[a].size(any[a]), 2);
      }
      return sum;
    };
    double added = medium.permittivity * grid_.edge_volume(c, edge);
    double needs = 0;
    IndexBox::around_edge(c, edge).for_each([&](const Index3& any) {
      added -= own_part(any);
      needs += need(any);
    });
    return own_part(cell) + std::max(added, 0.0) * need(cell) / needs;
  }

  const Grid& grid_;
  MaterialMap map_;
  Lightening lightening_;
};

}  // namespace

double cut_cell_limit(const Scene& scene, int grid, const IndexBox& cells, const Substeps& substeps) {
  double least = HUGE_VAL;
  for_each_tile_near_metal(scene, grid, cells, [&](const IndexBox& tile) {
    const CellLimits limits(scene, grid, tile, substeps);
    tile.for_each([&](const Index3& cell) {
      if (limits.is_cut(cell)) least = std::min(least, limits.limit(cell));
    });
  });
  return least;
}

}  // namespace yeenest
