#include "decomposition/index_box.hpp"
#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/case/sections/sections.hpp"
#include "src/geometry/outline.hpp"

namespace yeenest {
namespace {

// In the order of their tables' headings.
enum class SphereKind { sphere, ellipsoid };
enum class CylinderKind { cylinder, cone, wire };

void spans_an_axial_plane(const std::vector<Vec3>& points, const Rules& rules) {
  rules.require(points.size() >= 3, "needs at least three points");
  const Box bounds = bounds_of(points);
  const auto is_flat = [&](int a) { return is_flat_along(bounds, a); };
  rules.require(std::ranges::count_if(axes, is_flat) == 1,
                "must span a plane normal to x, y or z; tilt it with `rotation`");
}

int kind_of_sphere(const Sphere& sphere) {
  return static_cast<int>(sphere.radii ? SphereKind::ellipsoid : SphereKind::sphere);
}

void has_one_size(const Sphere& sphere, const Rules& rules) {
  rules.at("radius").require(!sphere.radii || sphere.radius == 0, "cannot go with `radii`; leave it at 0",
                             Code{"conflict"});
}

int kind_of_cylinder(const Cylinder& cylinder) {
  return static_cast<int>(cylinder.bends       ? CylinderKind::wire
                          : cylinder.to_radius ? CylinderKind::cone
                                               : CylinderKind::cylinder);
}

void has_an_axis(const Cylinder& cylinder, const Rules& rules) {
  if (cylinder.bends) return;
  rules.at("to").require(norm(cylinder.to - cylinder.from) > 0,
                         "equals `from`, which leaves the axis open; give a disc some thickness");
}

auto radius_key() {
  return required_key("radius", &Cylinder::radius, form::quantity(Quantity::length), "Its radius.");
}

void read_cone_radii(const Section& table, Cylinder& cone) {
  cone.to_radius = 0;
  table.exclusive("radius", {"from_radius", "to_radius"});
  if (table.has("from_radius") || table.has("to_radius")) {
    if (table.has("from_radius")) cone.radius = table["from_radius"].length();
    if (table.has("to_radius")) cone.to_radius = table["to_radius"].length();
  } else if (table["radius"].is_list()) {
    const std::array<double, 2> radii = form::interval(Quantity::length).read(table["radius"]);
    cone.radius = radii[0];
    cone.to_radius = radii[1];
  } else {
    cone.radius = table["radius"].length();
  }
}

void write_cone_radii(const Cylinder& cone, TableText& text) {
  text.add("radius",
           form::interval(Quantity::length).write({cone.radius, cone.to_radius.value_or(0)}, text.context));
}

Declaration<Cylinder> cone_radius_keys() {
  Declaration<Cylinder> declared =
      keys(&Cylinder::to_radius,
           {{"radius", "1 or 2 lengths", "required",
             "`[at from, at to]`; one value is that at `from`, and `to` is then the tip."},
            {"from_radius", "length", "0", "With `to_radius`, in place of `radius`."},
            {"to_radius", "length", "0", "With `from_radius`, in place of `radius`."}},
           read_cone_radii, write_cone_radii)
          .only_for(CylinderKind::cone);
  declared.checks = {[](const Cylinder& cone, const Rules& rules) {
    const double to_radius = cone.to_radius.value_or(0);
    if (!std::ranges::all_of(std::array{cone.radius, to_radius}, not_be_negative.holds))
      rules.at("radius").refuse_value(not_be_negative.text,
                                      show_exact_length(rules.model, std::min(cone.radius, to_radius)));
    rules.at("radius").require(cone.radius + to_radius > 0, "must be positive at one end");
  }};
  return declared;
}

void read_wire_points(const Section& table, Cylinder& wire) {
  wire.bends.emplace();
  const std::vector<Vec3> points = form::points().read(table["points"]);
  if (points.size() < 2) table["points"].refuse("needs at least two points", Code{"out_of_range"});
  wire.from = points.front();
  wire.to = points.back();
  wire.bends.emplace(points.begin() + 1, points.end() - 1);
}

void write_wire_points(const Cylinder& wire, TableText& text) {
  std::vector<Vec3> points = wire.bends.value_or(std::vector<Vec3>{});
  points.insert(points.begin(), wire.from);
  points.push_back(wire.to);
  text.add("points", form::points().write(points, text.context));
}

Declaration<Cylinder> wire_points_key() {
  Declaration<Cylinder> declared =
      keys(
          &Cylinder::bends,
          {{"points", "points", "required", "Two or more along its path. End on the first to close a loop."}},
          read_wire_points, write_wire_points)
          .only_for(CylinderKind::wire);
  declared.checks = {[](const Cylinder& wire, const Rules& rules) {
    rules.at("points").require(path_of(wire).size() >= 2, "are all the same, so the wire has no length");
    rules.at("to_radius")
        .require(!wire.to_radius, "cannot go with `bends`; a wire has one radius", Code{"conflict"});
  }};
  return declared;
}

}  // namespace

template <>
const Table<Box>& table_of() {
  static const Table<Box> table(
      Schema{R"(`[[object]]` with `shape = "box"`)",
             "Later objects replace earlier ones, and all are clipped to the grid unless they `wrap`. "
             "A flat box is a sheet or a wire."},
      Released{2},
      {required_key("min", &Box::min, form::point(), "The low corner."),
       required_key("max", &Box::max, form::point(), "The high corner.")},
      {[](const Box& box, const Rules& rules) { rules.require_ordered(box); }});
  return table;
}

template <>
const Table<Sphere>& table_of() {
  static const Table<Sphere> table(
      Variants<Sphere>{.headings = {{R"(`[[object]]` with `shape = "sphere"`)"},
                                    {R"(`[[object]]` with `shape = "ellipsoid"`)"}},
                       .kind_of = kind_of_sphere},
      Released{2},
      {required_key("center", &Sphere::center, form::point(), "Its centre."),
       required_key("radius", &Sphere::radius, form::quantity(Quantity::length), "Its radius.")
           .must(be_positive)
           .only_for(SphereKind::sphere),
       required_key("radii", &Sphere::radii, form::vector(Quantity::length),
                    "Its semi-axes along x, y and z.")
           .must(Condition{[](const Vec3& radii) { return std::ranges::all_of(radii, be_positive.holds); },
                           be_positive.text})
           .only_for(SphereKind::ellipsoid)},
      {has_one_size});
  return table;
}

template <>
const Table<Cylinder>& table_of() {
  const auto from_key = [] {
    return required_key("from", &Cylinder::from, form::point(), "The centre of one cap.");
  };
  const auto to_key = [] {
    return required_key("to", &Cylinder::to, form::point(), "The centre of the other.");
  };
  static const Table<Cylinder> table(
      Variants<Cylinder>{
          .headings =
              {{R"(`[[object]]` with `shape = "cylinder"`)",
                "Along any direction. With no length to speak of it is a disc, and with no radius a wire."},
               {R"(`[[object]]` with `shape = "cone"`)", "Along any direction, pointed or cut off."},
               {R"(`[[object]]` with `shape = "wire"`)",
                "Straight from point to point, with round bends and flat ends."}},
          .kind_of = kind_of_cylinder},
      Released{3},
      {from_key().only_for(CylinderKind::cylinder), to_key().only_for(CylinderKind::cylinder),
       radius_key().must(not_be_negative).only_for(CylinderKind::cylinder),
       from_key().only_for(CylinderKind::cone), to_key().only_for(CylinderKind::cone), cone_radius_keys(),
       wire_points_key(), radius_key().must(be_positive).only_for(CylinderKind::wire)},
      {has_an_axis});
  return table;
}

template <>
const Table<Polygon>& table_of() {
  static const Table<Polygon> table(
      Schema{R"(`[[object]]` with `shape = "polygon"`)"}, Released{2},
      {required_key("points", &Polygon::points, form::several(form::point(), "points"),
                    "Three or more corners in order, in a plane normal to x, y or z.")
           .checked(spans_an_axial_plane),
       key("extrude", &Polygon::extrude, form::quantity(Quantity::length),
           "Its thickness along that axis; negative is downwards.")});
  return table;
}

}  // namespace yeenest
