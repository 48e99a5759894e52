#include <fmt/format.h>

#include "src/base/text.hpp"
#include "src/base/vec3.hpp"
#include "src/case/wrapped_objects.hpp"
#include "src/geometry/outline.hpp"
#include "src/materials/conformal/metal_form.hpp"
#include "src/materials/scene/heaps.hpp"
#include "src/materials/thin_metal.hpp"
#include "src/materials/trace_search.hpp"
#include "src/plan/checks/checks.hpp"

namespace yeenest {
namespace {

using Warn = std::function<void(Code, const std::string&)>;

/// The middle of a body once a grid has moved it.
Vec3 placed_middle(const Scene& scene, int grid, const Body& body) {
  const Thinning thinning = thinning_of(scene, grid, body).value_or(Thinning{});
  Vec3 place = center_of(body.bounds);
  for (const int a : axes)
    place[a] = thinning[a] ? scene.hierarchy()[grid].axis[a].line(*thinning[a]) : place[a];
  return place;
}

void warn_if_thin(const Case& model, const Scene& scene, const Body& body, const Warn& warn) {
  const Hierarchy& hierarchy = scene.hierarchy();
  const std::vector<int> grids = hierarchy.grids_near(body.bounds);
  for (const int grid : grids) {
    const auto thinning = thinning_of(scene, grid, body);
    if (!thinning) continue;
    const Vec3 place = placed_middle(scene, grid, body);
    std::vector<char> names;
    for (const int a : axes) {
      if ((*thinning)[a]) names.push_back(axis_name(a));
    }
    warn(Code{"thin_metal"},
         fmt::format("is thinner than a cell along {}, and becomes a pec {} on the nearest line, through {} "
                     "in region '{}'",
                     fmt::join(names, " and "), names.size() == 1 ? "sheet" : "wire",
                     show_point(model, place), hierarchy[grid].name));
    for (const int child : grids) {
      if (hierarchy[child].parent != grid ||
          norm(placed_middle(scene, child, body) - place) <
              extent(body.bounds, names[0] - 'x') + hierarchy[grid].tolerance)
        continue;
      warn(Code{"thin_metal_not_joined"},
           fmt::format("crosses an interface between the parent's lines, so its part through {} in '{}' is "
                       "not joined to the rest, and leaks; put it on a line of the parent",
                       show_point(model, placed_middle(scene, child, body)), hierarchy[child].name));
    }
  }
}

/// A face between two lines is meshed as if it were on one of them, or with the stubs of the edges that cross
/// it.
void warn_if_off_lines(const Case& model, const Scene& scene, const Body& body, const Warn& warn) {
  const Hierarchy& hierarchy = scene.hierarchy();
  const Box interior = hierarchy.interior_bounds();
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      const Box face = face_of(body.bounds, a, side);
      const double position = face.min[a];
      if (!overlap(face, interior)) continue;
      const int index = hierarchy.finest_holding(intersection(face, interior));
      const Axis& axis = hierarchy[index].axis[a];
      const int cell = axis.cell_at(position);
      const double past_line = outward(side) * (position - axis.line(axis.nearest_node(position)));
      // Metal that reaches a little past a line ends on it; metal that falls short of one loses it.
      const bool is_on_line = past_line >= -hierarchy[index].tolerance && past_line < 0.1 * axis.size(cell);
      if (is_on_line || thinning_of(scene, index, body).value_or(Thinning{})[a]) continue;
      return warn(Code{"metal_between_lines"},
                  fmt::format("ends between the lines along {}, through {} in region '{}', and so is meshed "
                              "up to a cell off; "
                              R"(set `mesh.metal = "conformal"`, or refine there)",
                              axis_name(a), show_point(model, center_of(intersection(face, interior))),
                              hierarchy[index].name));
    }
  }
}

void warn_if_cut_by_seam(const Scene& scene, const Body& body, const Warn& warn) {
  const Grid& root = scene.hierarchy().root();
  const Box grid_box = root.bounds();
  for (const int a : axes) {
    if (!root.axis[a].periodic() ||
        extent(intersection(body.bounds, grid_box), a) > extent(grid_box, a) - root.tolerance)
      continue;
    for (const double way : {-1, 1}) {
      Vec3 period{};
      period[a] = way * extent(grid_box, a);
      const Box image = intersection(shifted(body.bounds, period), grid_box);
      const auto covers = [&](int other) {
        return scene.bodies()[other].medium == body.medium &&
               contains(grown(scene.bodies()[other].bounds, root.tolerance), image);
      };
      if (extent(image, a) <= root.tolerance || std::ranges::any_of(scene.bodies_near(image), covers))
        continue;
      warn(Code{"cut_by_periodic_wall"},
           fmt::format("is cut off at the periodic wall of {}, and does not wrap round; add its other part, "
                       "as with `repeat`, or set `wrap = true`",
                       axis_name(a)));
    }
  }
}

/// Metal takes such a part as a sheet. A body that is flat along an axis may cut one, and is judged by that.
void warn_of_flat_parts(const Scene& scene, const Body& body, const Warn& warn) {
  const std::size_t parts = body.solid->flat_parts();
  if (parts == 0 || body.is_metal || may_be_metal(scene, body) ||
      std::ranges::any_of(axes, [&](int a) { return is_flat_along(body.bounds, a); }))
    return;
  warn(Code{"mesh_part_dropped"},
       fmt::format("has {} flat part{} with no volume, which only metal can fill; give {} a thickness", parts,
                   parts == 1 ? "" : "s", parts == 1 ? "it" : "them"));
}

/// Whether one holds the middle of the other, or they overlap and no cell could tell them apart.
bool is_nearly_on(const Scene& scene, const Body& first, const Body& copy) {
  const Vec3 shift = copy.object->offset - first.object->offset;
  const Grid& grid = scene.hierarchy()[scene.hierarchy().finest_holding(first.bounds)];
  if (shift == Vec3{} || !overlap(first.bounds, copy.bounds) ||
      norm(copy.bounds.min - first.bounds.min - shift) + norm(copy.bounds.max - first.bounds.max - shift) >
          grid.tolerance)
    return false;
  const Vec3 middle = center_of(first.bounds);
  const auto is_slight = [&](int a) {
    return std::abs(shift[a]) <=
           0.1 * std::min(extent(first.bounds, a), grid.axis[a].size(grid.axis[a].cell_at(middle[a])));
  };
  return std::ranges::all_of(axes, is_slight) ||
         (first.holds(middle, grid.tolerance) && copy.holds(middle, grid.tolerance));
}

/// Copies share their key. Such an overlap is most often a pitch in the wrong unit.
void check_pitches(const Inspection& inspection) {
  std::map<std::string_view, const Body*> firsts;
  for (const Body& body : inspection.scene.bodies()) {
    if (body.is_image) continue;
    const Object& object = *body.object;
    const Body*& first = firsts.try_emplace(object.key, &body).first->second;
    if (first == nullptr || first->medium != body.medium || !is_nearly_on(inspection.scene, *first, body))
      continue;
    inspection.warn(
        Code{"copies_overlap"}, object.key,
        fmt::format("{} has copies that lie mostly on each other: it measures {}, and one is moved by "
                    "only {}; check the pitch or the positions, and their unit",
                    name_of(object), show_point(inspection.model, body.bounds.max - body.bounds.min),
                    show_point(inspection.model, object.offset - first->object->offset)));
    first = nullptr;
  }
}

/// An object that wraps is not judged alone, since its image may lie on it, as that of a wire in a wall does.
bool has_effect(const Scene& scene, int index) {
  return (index + 1 < std::ssize(scene.bodies()) && scene.bodies()[index + 1].is_image) ||
         leaves_trace(scene, index);
}

bool lies_beyond_seam(const Grid& root, const Box& box) {
  return std::ranges::any_of(axes, [&](int a) {
    return root.axis[a].periodic() && extent(intersection(box, root.bounds()), a) < -root.tolerance;
  });
}

void warn_of_overhangs(const Inspection& inspection) {
  for (const auto& [index, axis] : wrapping_of(inspection.model).doubts) {
    const Object& object = inspection.model.objects[index];
    inspection.found.warn_once(
        Code{"cut_by_periodic_wall"}, object.key,
        fmt::format("{} is longer than the period along {}, so it is cut off at the walls and does not wrap "
                    "round; set "
                    "`wrap = true` to overlap it with its neighbours, or `wrap = false` if the cut is meant",
                    name_of(object), axis_name(axis)));
  }
}

/// Warns of an object that is moved, is open, or leaves no trace in the mesh. Refuses an open mesh that is
/// not metal.
void check_object(const Inspection& inspection, int index) {
  const Case& model = inspection.model;
  const Scene& scene = inspection.scene;
  const Body& body = scene.bodies()[index];
  if (body.is_image) return;
  const Object& object = *body.object;
  const auto warn = [&](Code code, const std::string& text) {
    inspection.warn(code, object.key, name_of(object) + " " + text);
  };
  if (const std::size_t edges = body.solid->open_edges(); edges > 0 && !body.is_tilted_sheet()) {
    const std::string text = fmt::format("is an open mesh: {} edges border holes", edges);
    if (!body.is_metal && !may_be_metal(scene, body))
      inspection.refuse(Code{"open_mesh"}, object.key + ".file",
                        text + ", so it has no inside; mend it, or make it metal");
    warn(Code{"open_mesh"}, text + ", so that part is taken as a metal sheet with nothing inside");
  }
  warn_of_flat_parts(scene, body, warn);
  if (is_passed_over_copy(scene, index)) return;
  if (!has_effect(scene, index)) {
    const bool is_inside =
        overlap(grown(scene.hierarchy().root().bounds(), -scene.hierarchy().root().tolerance), body.bounds);
    return warn(Code{"no_effect"},
                fmt::format("has no effect: {}; it spans {} to {}{}",
                            is_inside ? "it touches no cell, or is hidden by later objects or by its like"
                                      : "it is outside the grid and touches no cell",
                            show_point(model, body.bounds.min), show_point(model, body.bounds.max),
                            lies_beyond_seam(scene.hierarchy().root(), body.bounds)
                                ? "; `wrap = true` brings it into the cell"
                                : ""));
  }
  const bool is_staircased = !scene.is_conformal() && !may_be_metal(scene, body);
  if (is_staircased) warn_if_thin(model, scene, body, warn);
  if (is_staircased && body.is_box() && body.is_metal) warn_if_off_lines(model, scene, body, warn);
  if (model.format < 2 && !object.wrap) warn_if_cut_by_seam(scene, body, warn);
  if (is_staircased && body.is_mesh() && body.is_metal && body.solid->open_edges() == 0) {
    const Grid& grid = scene.hierarchy()[scene.hierarchy().finest_holding(body.bounds)];
    bool has_plates = false;
    for_each_stair(grid, body, grid.cells().nodes(),
                   [&](int /*c*/, const Index3& /*site*/, const Vec3& /*point*/) { has_plates = true; });
    if (has_plates)
      warn(Code{"thin_metal"},
           "has plates thinner than a cell, which become pec sheets on the nearest faces");
  }
}

}  // namespace

void check_objects(const Inspection& inspection) {
  check_pitches(inspection);
  warn_of_overhangs(inspection);
  inspection.share_out(inspection.scene.bodies().size(), check_object);
}

}  // namespace yeenest
