// Where the conformal mesh cannot have metal as it is drawn.

#include <fmt/format.h>

#include "src/base/text.hpp"
#include "src/base/vec3.hpp"
#include "src/materials/conformal/cut_map.hpp"
#include "src/materials/conformal/metal_form.hpp"
#include "src/materials/conformal/wire_factors.hpp"
#include "src/plan/checks/checks.hpp"

namespace yeenest {
namespace {

/// One object in one grid.
class Placing {
 public:
  Placing(const Inspection& inspection, const Body& body, int grid)
      : inspection_(inspection),
        body_(body),
        grid_(inspection.hierarchy()[grid]),
        form_(form_of(inspection.scene, grid, body)) {}

  void check() const {
    if (form_.is_flat() && form_.node >= 0) check_sheet();
    if (form_.kind == MetalForm::Kind::wire) check_wire();
  }

 private:
  std::string length(double value) const { return show_length(inspection_.model, value); }

  void warn(Code code, const std::string& text) const {
    inspection_.warn(code, body_.object->key,
                     fmt::format("{} {} in region '{}'", name_of(*body_.object), text, grid_.name));
  }

  /// Thin metal has no field inside to place it by, so it lies on the nearest line.
  void warn_if_moved(int a, double position, double half_size) const {
    const Axis& axis = grid_.axis[a];
    const double distance = std::abs(axis.line(axis.nearest_node(position)) - position);
    if (distance < half_size + 0.02 * axis.size(axis.cell_at(position))) return;
    warn(Code{"thin_metal"},
         fmt::format("is thinner than a cell, and moves by {} along {} to the nearest line", length(distance),
                     axis_name(a)));
  }

  void check_sheet() const {
    const Axis& axis = grid_.axis[form_.normal];
    const double cell = axis.size(axis.cell_at(form_.position));
    const double drawn = extent(body_.bounds, form_.normal);
    if (drawn > cell && inspection_.scene.material(body_.medium).sheet_resistance) {
      inspection_.refuse(
          Code{"film_not_flat"}, body_.object->key,
          "a film with a `sheet_resistance` must be flat, and normal to an axis; flatten it, or "
          "give it a thickness of a cell or more and a `conductivity`");
    }
    warn_if_moved(form_.normal, form_.position, drawn / 2);
    if (body_.object->thickness > cell / 2) {
      warn(Code{"thickness_too_large"},
           fmt::format(
               "has a `thickness` that only widens it, and should be drawn with it, for the cells are {}",
               length(cell)));
    }
  }

  void check_wire() const {
    const std::vector<Vec3> path = axis_of(body_);
    for (std::size_t i = 1; i < path.size(); ++i) {
      const Vec3 middle = 0.5 * (path[i - 1] + path[i]);
      const Vec3 way = path[i] - path[i - 1];
      if (!contains(grid_.bounds(), middle) || form_.radius == 0) continue;
      Vec3 cell{};
      for (const int a : axes) cell[a] = grid_.axis[a].size(grid_.axis[a].cell_at(middle[a]));
      if (const double largest = largest_wire_radius(way, cell); form_.radius > 1.1 * largest) {
        return warn(
            Code{"wire_too_thick"},
            fmt::format("is too thick for a line of edges and too thin for cut cells, and gets the radius "
                        "{}; halve the cells",
                        length(largest)));
      }
      for (const int a : axes) {
        if (path.size() == 2 && std::abs(way[a]) < grid_.tolerance) warn_if_moved(a, middle[a], form_.radius);
      }
    }
  }

  const Inspection& inspection_;
  const Body& body_;
  const Grid& grid_;
  MetalForm form_;
};

void check_placing(const Inspection& inspection, int index) {
  const Body& body = inspection.scene.bodies()[index];
  if (!may_be_metal(inspection.scene, body)) return;
  for (const int grid : inspection.hierarchy().grids_near(body.bounds)) {
    if (!inspection.hierarchy().is_in_child(grid,
                                            intersection(body.bounds, inspection.hierarchy()[grid].bounds())))
      Placing(inspection, body, grid).check();
  }
}

/// Each rank looks at the cells that it will hold. For each body and kind, the first grid that has one.
std::vector<double> grids_with_compromises(const Inspection& inspection, const IndexBox& own) {
  const Scene& scene = inspection.scene;
  const Hierarchy& hierarchy = scene.hierarchy();
  std::vector<double> grids(Compromise::kinds * scene.bodies().size(), HUGE_VAL);
  for (const int grid : hierarchy.grids_near(hierarchy.root().bounds_of(own))) {
    for_each_tile_near_metal(scene, grid, hierarchy[grid].lattice.cells_in(own), [&](const IndexBox& cells) {
      for (const Compromise& found : CutMap(scene, grid, cells).compromises()) {
        double& first = grids[Compromise::kinds * found.body + static_cast<int>(found.kind)];
        first = std::min<double>(first, grid);
      }
    });
  }
  inspection.ranks.min(grids);
  return grids;
}

}  // namespace

void check_conformal_metal(const Inspection& inspection, const IndexBox& own_cells) {
  const std::vector<double> grids = grids_with_compromises(inspection, own_cells);
  inspection.share_out(inspection.scene.bodies().size(), [&](const Inspection& own, int index) {
    check_placing(own, index);
    const Object& object = *own.scene.bodies()[index].object;
    const auto warn = [&](Compromise::Kind kind, Code code, const char* text) {
      const double grid = grids[Compromise::kinds * index + static_cast<int>(kind)];
      if (!std::isfinite(grid)) return;
      own.warn(code, object.key,
               fmt::format("{} {} in region '{}'", name_of(object), text,
                           own.hierarchy()[static_cast<int>(grid)].name));
    };
    warn(
        Compromise::Kind::thin_wall, Code{"thin_wall"},
        "has a wall thinner than a cell that lies in no plane of the grid. It does not leak, but moves by up "
        "to half a cell to the nearest faces");
    warn(Compromise::Kind::narrow_strip, Code{"narrow_strip"},
         "has a strip too narrow for two rims, which becomes a wire of the same impedance on the nearest "
         "line");
  });
}

}  // namespace yeenest
