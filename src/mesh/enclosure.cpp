#include "src/mesh/enclosure.hpp"

#include <fmt/format.h>

#include "src/case/vec3.hpp"
#include "src/mesh/material_map.hpp"

namespace yeenest {
namespace {

Enclosure enclosure_of(const Case& model, const Scene& scene, const std::string& key, int index,
                       const Box& box, Warnings& warnings) {
  const Grid& grid = scene.hierarchy()[index];
  Enclosure enclosure{index, grid.snapped(box)};
  if (enclosure.cells.empty()) refuse(model, key, "its box holds no cell; enlarge it");
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      enclosure.has_face[a][side] = enclosure.node(a, side) != side * grid.cells().hi[a] ||
                                    grid.is_interface[a][side] || model.boundary.walls[a][side] == Wall::pml;
    }
  }
  warn_if_snapped(model, key, box, grid.bounds_of(enclosure.cells), grid.tolerance, warnings);
  return enclosure;
}

/// The cells on both sides of a face.
IndexBox cells_beside(const Enclosure& enclosure, int normal, int side) {
  return enclosure.cells.with_range(normal, enclosure.node(normal, side) - 1,
                                    enclosure.node(normal, side) + 1);
}

/// A place on the surface that is not vacuum, in any grid.
std::optional<Vec3> matter_on(const Scene& scene, const Enclosure& enclosure) {
  std::optional<Vec3> found;
  enclosure.for_each_face([&](int normal, int side) {
    const Grid& own = scene.hierarchy()[enclosure.grid];
    const Box face = flattened(own.bounds_of(enclosure.cells), normal,
                               own.axis[normal].line(enclosure.node(normal, side)));
    for (const int index : scene.hierarchy().grids_near(face)) {
      const Grid& grid = scene.hierarchy()[index];
      const IndexBox cells = grid.cells_near(face);
      for (const IndexBox& slab : cells.slabs()) {
        if (found || scene.bodies_near(grid, slab).empty()) continue;
        const CellMedia media(scene, index, slab.grown(1, 0));
        const MetalEdges metal(scene, index, slab, media, false);
        slab.for_each([&](const Index3& cell) {
          const auto is_metal = [&](int c) {
            return metal(c, cell) &&
                   contains(grown(face, grid.tolerance), grid.position(Field::electric, c, cell));
          };
          if (media.id(cell) == no_medium ||
              (media[cell] == scene.media()[vacuum_medium] && std::ranges::none_of(axes, is_metal)))
            return;
          found = found.value_or(grid.bounds_of(IndexBox::at(cell)).min);
        });
      }
    }
  });
  return found;
}

/// An object in the grid that is wholly outside a box, or null.
const Object* object_outside(const Scene& scene, const Box& box) {
  const auto body = std::ranges::find_if(scene.bodies(), [&](const Body& candidate) {
    return candidate.medium != vacuum_medium && !overlap(candidate.bounds, box) &&
           overlap(candidate.bounds, scene.hierarchy().root().bounds());
  });
  return body == scene.bodies().end() ? nullptr : body->object;
}

void check_wall(const Case& model, const PlaneWave& wave, const Enclosure& box, int a, Wall wall) {
  const auto is_zero = [](const Vec3& vector, int axis) {
    return std::abs(vector[axis]) < 1e-9 * norm(vector);
  };
  const Vec3 normal_field =
      wall == Wall::pec ? wave.polarization : cross(wave.propagation, wave.polarization);
  const bool fits = wall == Wall::periodic
                        ? !box.has_face[a][0] && !box.has_face[a][1]
                        : is_zero(normal_field, across(a)[0]) && is_zero(normal_field, across(a)[1]);
  if (fits && is_zero(wave.propagation, a)) return;
  refuse(
      model, wave.key,
      fmt::format(
          "its box ends on a wall of {} that would reflect the wave; the wave must run along a wall, with E "
          "normal to pec, H normal to pmc, and the box spanning a periodic axis",
          axis_name(a)));
}

}  // namespace

Enclosure total_field_box(const Case& model, const Scene& scene, const PlaneWave& wave, Warnings& warnings) {
  const Hierarchy& hierarchy = scene.hierarchy();
  const Enclosure box =
      enclosure_of(model, scene, wave.key, hierarchy.finest_holding(wave.box), wave.box, warnings);
  const Grid& grid = hierarchy[box.grid];
  box.for_each_face([&](int normal, int side) {
    const IndexBox beside = cells_beside(box, normal, side);
    if ((beside & hierarchy.interior(box.grid)) != beside) {
      refuse(
          model, wave.key,
          "its box must keep one cell from the absorber, and from the interface of a subgrid that holds it");
    }
    if (!hierarchy
             .children_near(box.grid,
                            box.cells.with_range(normal, box.node(normal, side), box.node(normal, side)))
             .empty()) {
      refuse(model, wave.key,
             "a total-field box cannot cut or touch a subgrid; enclose the subgrid, or lie inside it");
    }
  });
  bool is_graded = false;
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      if (!box.has_face[a][side]) check_wall(model, wave, box, a, model.boundary.walls[a][side]);
    }
    const int first = std::max(box.cells.lo[a] - 1, 0);
    const int end = std::min(box.cells.hi[a] + 1, grid.cells().hi[a]);
    is_graded = is_graded || (wave.propagation[a] != 0 &&
                              grid.axis[a].largest(first, end) > 1.0001 * grid.axis[a].smallest(first, end));
  }
  if (const auto place = matter_on(scene, box)) {
    refuse(model, wave.key,
           fmt::format("the surface of its box must lie in vacuum, but meets an object at {}; enlarge it",
                       show_point(model, *place)));
  }
  if (const Object* object = object_outside(scene, grid.bounds_of(box.cells))) {
    warnings.push_back(located(
        model, wave.key,
        fmt::format("{} is outside its box, so the wave does not light it; enlarge the box", object->key)));
  }
  if (is_graded)
    warnings.push_back(
        located(model, wave.key,
                "its box has graded lines, so more of the incident wave leaks out; a subgrid avoids that"));
  return box;
}

Enclosure far_field_box(const Case& model, const Scene& scene,
                        const std::vector<Enclosure>& total_field_boxes, Warnings& warnings) {
  const Grid& root = scene.hierarchy().root();
  const IndexBox interior = scene.hierarchy().interior(0);
  const Enclosure box = enclosure_of(model, scene, "far_field", 0,
                                     model.far_field->box.value_or(root.bounds_of(interior)), warnings);
  if ((box.cells & interior) != box.cells)
    refuse(model, "far_field", "its box reaches into the absorber; shrink it");
  const auto require_inside = [&](const Box& inner, const std::string& key) {
    const Box bounds = root.bounds_of(box.cells);
    box.for_each_face([&](int a, int side) {
      if ((side == 0 ? inner.min[a] - bounds.min[a] : bounds.max[a] - inner.max[a]) > root.tolerance) return;
      refuse(model, "far_field",
             fmt::format("its box must enclose {} with a cell to spare; enlarge the box or the grid", key));
    });
  };
  for (const CurrentSource& source : model.currents) require_inside(source.box, source.key);
  for (const Port& port : model.ports) require_inside(port.box, port.key);
  for (std::size_t i = 0; i < total_field_boxes.size(); ++i) {
    require_inside(scene.hierarchy()[total_field_boxes[i].grid].bounds_of(total_field_boxes[i].cells),
                   model.plane_waves[i].key);
  }
  box.for_each_face([&](int normal, int side) {
    const int node = box.node(normal, side);
    for (const int child : scene.hierarchy().children_near(0, box.cells.with_range(normal, node, node))) {
      const Grid& grid = scene.hierarchy()[child];
      if (node != grid.in_parent.lo[normal] && node != grid.in_parent.hi[normal]) continue;
      warnings.push_back(located(
          model, "far_field",
          fmt::format(
              "a face of its box lies on the interface of '{}', where H is less accurate; move it by a cell",
              grid.name)));
      return;
    }
  });

  if (const auto place = matter_on(scene, box)) {
    warnings.push_back(located(
        model, "far_field",
        fmt::format("its box meets an object at {}, and the transform takes all outside it as vacuum, so "
                    "the pattern is approximate",
                    show_point(model, *place))));
  } else if (const Object* object = object_outside(scene, root.bounds_of(box.cells))) {
    warnings.push_back(
        located(model, "far_field",
                fmt::format("{} is outside its box, so the pattern lacks what that scatters", object->key)));
  }
  return box;
}

}  // namespace yeenest
