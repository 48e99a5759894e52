#include <fmt/format.h>

#include "src/base/vec3.hpp"
#include "src/materials/conformal/cut_map.hpp"
#include "src/materials/metal_edges.hpp"
#include "src/output/point_sets.hpp"
#include "src/plan/checks/checks.hpp"

namespace yeenest {
namespace {

/// A place on the surface that is not vacuum, in any grid.
std::optional<Vec3> matter_on(const Scene& scene, const HuygensBox& surface) {
  std::optional<Vec3> found;
  surface.for_each_face([&](int normal, int side) {
    const Box face = scene.hierarchy()[surface.grid].bounds_of(surface.face(normal, side));
    for (const int index : scene.hierarchy().grids_near(face)) {
      const Grid& grid = scene.hierarchy()[index];
      const IndexBox cells = grid.cells_near(face);
      for (const IndexBox& slab : cells.slabs()) {
        if (found || scene.bodies_near(grid, slab).empty()) continue;
        const CellMedia media(scene, index, slab.grown(1, 0));
        const MetalEdges metal(scene, index, slab, media, false);
        const CutMap cuts(scene, index, slab);
        slab.for_each([&](const Index3& cell) {
          const SiteCuts* cut = cuts.find(cell);
          // An edge in the face, or one that leads out from it.
          const auto is_metal = [&](int c) {
            Vec3 point = grid.position(Field::electric, c, cell);
            if (c == normal && outward(side) * (point[c] - face.min[c]) > 0) point[c] = face.min[c];
            return (metal(c, cell) || (cut != nullptr && cut->edge[c] != EdgeCut{})) &&
                   contains(grown(face, grid.tolerance), point);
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

/// An object in the grid that is wholly outside, or null.
const Object* object_outside(const Scene& scene, const HuygensBox& surface) {
  const Box box = surface.bounds(scene.hierarchy());
  const auto body = std::ranges::find_if(scene.bodies(), [&](const Body& candidate) {
    return candidate.medium != vacuum_medium && !overlap(candidate.bounds, box) &&
           overlap(candidate.bounds, scene.hierarchy().root().bounds());
  });
  return body == scene.bodies().end() ? nullptr : body->object;
}

void check_snapping(const Inspection& inspection, const std::string& key, const Box& asked,
                    const HuygensBox& box) {
  if (box.cells.empty()) inspection.refuse(Code{"box_empty"}, key, "its box holds no cell; enlarge it");
  warn_if_snapped(inspection.model, key, asked, box.bounds(inspection.hierarchy()),
                  inspection.hierarchy()[box.grid].tolerance, inspection.found);
}

/// The cells on both sides of a face.
IndexBox cells_beside(const HuygensBox& surface, int normal, int side) {
  return surface.cells.with_range(normal, surface.node(normal, side) - 1, surface.node(normal, side) + 1);
}

/// Whether the wave by itself satisfies a wall.
bool fits_wall(const PlaneWave& wave, int a, Wall wall) {
  const auto is_zero = [](const Vec3& vector, int axis) {
    return std::abs(vector[axis]) < 1e-9 * norm(vector);
  };
  const Vec3 normal_field =
      wall == Wall::pec ? wave.polarization : cross(wave.propagation, wave.polarization);
  return is_zero(wave.propagation, a) && (wall == Wall::periodic || (is_zero(normal_field, across(a)[0]) &&
                                                                     is_zero(normal_field, across(a)[1])));
}

void check_walls(const Inspection& inspection, const PlaneWave& wave, const HuygensBox& box) {
  constexpr const char* rule = "the wave must run along a wall, with E normal to pec and H normal to pmc";
  const auto code = Code{"wave_meets_wall"};
  std::optional<int> reflecting;
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      const Wall wall = inspection.model.boundary.walls[a][side];
      if (wall == Wall::pml) continue;
      const bool fits = fits_wall(wave, a, wall);
      if (!box.has_face[a][side] && (!fits || (wall == Wall::periodic && box.has_face[a][1 - side]))) {
        inspection.refuse(
            code, wave.key,
            fmt::format("its box ends on a wall of {} that would reflect the wave; {}, and the box must "
                        "span a periodic axis",
                        axis_name(a), rule));
      }
      if (!fits) reflecting = reflecting.value_or(a);
    }
  }
  if (!reflecting) return;
  const std::string lack = fmt::format(
      "it is not reflected or repeated by the wall of {}, so objects are lit by the direct wave alone",
      axis_name(*reflecting));
  if (inspection.model.far_field) {
    inspection.refuse(
        code, wave.key,
        fmt::format(
            "{}, and the cross-section would be wrong; {}. Or make the ground an object inside the box", lack,
            rule));
  }
  inspection.warn(code, wave.key, lack);
}

bool is_graded_along(const Grid& grid, const PlaneWave& wave, const HuygensBox& box) {
  return std::ranges::any_of(axes, [&](int a) {
    const int first = std::max(box.cells.lo[a] - 1, 0);
    const int end = std::min(box.cells.hi[a] + 1, grid.cells().hi[a]);
    return wave.propagation[a] != 0 &&
           grid.axis[a].largest(first, end) > 1.0001 * grid.axis[a].smallest(first, end);
  });
}

/// The incident wave must be a solution on the whole surface.
void check_tfsf_box(const Inspection& inspection, const PlaneWave& wave, const HuygensBox& box) {
  const Hierarchy& hierarchy = inspection.hierarchy();
  check_snapping(inspection, wave.key, wave.box, box);
  box.for_each_face([&](int normal, int side) {
    const IndexBox beside = cells_beside(box, normal, side);
    if ((beside & hierarchy.interior(box.grid)) != beside) {
      inspection.refuse(
          Code{"box_too_close"}, wave.key,
          "its box must keep one cell from the absorber, and from the interface of a subgrid that holds it");
    }
    if (!hierarchy.children_near(box.grid, box.face(normal, side)).empty()) {
      inspection.refuse(Code{"box_on_interface"}, wave.key,
                        "a TF/SF box cannot cut or touch a subgrid; enclose the subgrid, or lie inside it");
    }
  });
  check_walls(inspection, wave, box);
  if (const auto place = matter_on(inspection.scene, box)) {
    inspection.refuse(
        Code{"box_meets_object"}, wave.key,
        fmt::format("the surface of its box must lie in vacuum, but meets an object at {}; enlarge it",
                    show_point(inspection.model, *place)));
  }
  if (const Object* object = object_outside(inspection.scene, box)) {
    inspection.warn(
        Code{"outside_box"}, wave.key,
        fmt::format("{} is outside its box, so the wave does not light it; enlarge the box", object->key));
  }
  if (is_graded_along(hierarchy[box.grid], wave, box)) {
    inspection.warn(
        Code{"box_graded"}, wave.key,
        "its box has graded lines, so more of the incident wave leaks out; a subgrid avoids that");
  }
}

void require_sources_inside(const Inspection& inspection, const HuygensBox& box,
                            const std::vector<HuygensBox>& tfsf_boxes) {
  const Case& model = inspection.model;
  const Hierarchy& hierarchy = inspection.hierarchy();
  const Box bounds = box.bounds(hierarchy);
  const auto require_inside = [&](const Box& inner, const std::string& key) {
    box.for_each_face([&](int a, int side) {
      if ((side == 0 ? inner.min[a] - bounds.min[a] : bounds.max[a] - inner.max[a]) >
          hierarchy.root().tolerance)
        return;
      inspection.refuse(
          Code{"outside_box"}, "far_field",
          fmt::format("its box must enclose {} with a cell to spare; enlarge the box or the grid", key));
    });
  };
  for (const CurrentSource& source : model.currents) require_inside(source.box, source.key);
  for (const Port& port : model.ports) require_inside(port.box, port.key);
  for (std::size_t i = 0; i < tfsf_boxes.size(); ++i)
    require_inside(tfsf_boxes[i].bounds(hierarchy), model.plane_waves[i].key);
}

/// Nearer than two cells, a point would see the surface's samples one by one.
void check_far_field_points(const Inspection& inspection, const HuygensBox& box, const PointSet& set) {
  const Case& model = inspection.model;
  const Grid& root = inspection.hierarchy().root();
  const double cell = box.largest_cell(inspection.hierarchy());
  const Box too_near = grown(box.bounds(inspection.hierarchy()), 2 * cell - root.tolerance);
  for (const Vec3& point : set.points) {
    Vec3 folded = point;
    for (const int a : axes) {
      for (const int side : {0, 1}) {
        const double wall = face_of(root.bounds(), a, side).min[a];
        if (model.boundary.walls[a][side] == Wall::pml || outward(side) * (point[a] - wall) <= root.tolerance)
          continue;
        if (!model.far_field->symmetry[a])
          inspection.refuse(Code{"point_not_outside"}, set.key,
                            fmt::format("{} is behind the ground", show_point(model, point)));
        folded[a] = 2 * wall - point[a];
      }
    }
    if (!contains(too_near, folded)) continue;
    inspection.refuse(Code{"point_not_outside"}, set.key,
                      fmt::format("{} is not two cells outside the box; shrink the box, or use a [[probe]]",
                                  show_point(model, point)));
  }
}

void check_far_field_box(const Inspection& inspection, const HuygensBox& box,
                         const std::vector<HuygensBox>& tfsf_boxes) {
  const Hierarchy& hierarchy = inspection.hierarchy();
  check_snapping(inspection, "far_field",
                 inspection.model.far_field->box.value_or(hierarchy.interior_bounds()), box);
  if ((box.cells & hierarchy.interior(0)) != box.cells)
    inspection.refuse(Code{"box_too_close"}, "far_field", "its box reaches into the absorber; shrink it");
  for (const PointSet& set : point_sets_of(*inspection.model.far_field))
    inspection.found.attempt([&] { check_far_field_points(inspection, box, set); });
  // A port or wave that is in the wrong place has had its message.
  if (inspection.found.mistakes().empty()) require_sources_inside(inspection, box, tfsf_boxes);
  box.for_each_face([&](int normal, int side) {
    const int node = box.node(normal, side);
    for (const int child : hierarchy.children_near(0, box.face(normal, side))) {
      const Grid& grid = hierarchy[child];
      if (node != grid.in_parent.lo[normal] && node != grid.in_parent.hi[normal]) continue;
      return inspection.warn(
          Code{"box_on_interface"}, "far_field",
          fmt::format(
              "a face of its box lies on the interface of '{}', where H is less accurate; move it by a cell",
              grid.name));
    }
  });
  if (const auto place = matter_on(inspection.scene, box)) {
    inspection.warn(Code{"box_meets_object"}, "far_field",
                    fmt::format("its box meets an object at {}, and the transform takes all "
                                "outside it as vacuum, so the pattern is approximate",
                                show_point(inspection.model, *place)));
  } else if (const Object* object = object_outside(inspection.scene, box)) {
    inspection.warn(
        Code{"outside_box"}, "far_field",
        fmt::format("{} is outside its box, so the pattern lacks what that scatters", object->key));
  }
}

}  // namespace

void check_huygens_boxes(const Inspection& inspection, const std::vector<HuygensBox>& tfsf_boxes,
                         const std::optional<HuygensBox>& far_field_box) {
  for (std::size_t i = 0; i < tfsf_boxes.size(); ++i)
    inspection.found.attempt(
        [&] { check_tfsf_box(inspection, inspection.model.plane_waves[i], tfsf_boxes[i]); });
  if (far_field_box)
    inspection.found.attempt([&] { check_far_field_box(inspection, *far_field_box, tfsf_boxes); });
}

}  // namespace yeenest
