#include <fmt/format.h>

#include "decomposition/index_box.hpp"
#include "src/base/vec3.hpp"
#include "src/case/sections/built_in_materials.hpp"
#include "src/case/sections/sections.hpp"
#include "src/geometry/outline.hpp"
#include "src/geometry/rotation.hpp"

namespace yeenest {
namespace {

/// The built-in materials are keywords, and so may have any letter case.
Form<std::string> material_name_form() {
  const auto read = [](const Value& value) {
    const std::string name = value.text();
    return !value.context().model.materials.contains(name) && is_built_in(keyword(name)) ? keyword(name)
                                                                                         : name;
  };
  const auto check = [](const std::string& name, const Rules& rules) {
    if (rules.model.materials.contains(name) || is_built_in(name) || rules.mistakes.is_spoiled("material"))
      return;
    std::vector<std::string> known(built_in_materials.begin(), built_in_materials.end());
    for (const auto& entry : rules.model.materials) known.push_back(entry.first);
    rules.refuse(
        fmt::format(R"(no material is named "{0}"{1} Use one of {2}, or add [material.{0}])", printable(name),
                    suggestion(name, known, '"'), printable(fmt::to_string(fmt::join(known, ", ")))),
        Code{"unknown_material"});
  };
  return {"text", read, form::text().write, check};
}

/// A value of `shape`, and a shape that selects the same variant of its struct's table.
struct ShapeKind {
  std::string word;
  Geometry blank;
};

const std::vector<ShapeKind>& shape_kinds() {
  static const std::vector<ShapeKind> kinds{{"box", Box{}},
                                            {"sphere", Sphere{}},
                                            {"cylinder", Cylinder{}},
                                            {"polygon", Polygon{}},
                                            {"mesh", Mesh{}},
                                            {"wire", Cylinder{.bends = std::vector<Vec3>{}}},
                                            {"cone", Cylinder{.to_radius = 0.0}},
                                            {"ellipsoid", Sphere{.radii = Vec3{}}}};
  return kinds;
}

/// Calls visit(table, shape) with the struct that a shape holds.
template <class AnyShape, class Visit>
decltype(auto) with_table(AnyShape& shape, Visit visit) {
  return std::visit(
      [&](auto& held) -> decltype(auto) {
        return visit(table_of<std::remove_cvref_t<decltype(held)>>(), held);
      },
      shape);
}

int variant_of(const Geometry& shape) {
  return with_table(shape, [](const auto& table, const auto& held) { return table.kind_of(held); });
}

int kind_of(const Object& object) {
  const auto is_its_kind = [&](const Geometry& blank) {
    return blank.index() == object.shape.index() && variant_of(blank) == variant_of(object.shape);
  };
  return static_cast<int>(std::ranges::find_if(shape_kinds(), is_its_kind, &ShapeKind::blank) -
                          shape_kinds().begin());
}

const Schema& schema_of(const Geometry& shape) {
  return *with_table(
      shape, [](const auto& table, const auto& held) { return table.schemas()[table.kind_of(held)]; });
}

Variants<Object> shape_variants() {
  Variants<Object> variants{.selector = "shape", .kind_of = kind_of};
  for (const ShapeKind& kind : shape_kinds()) {
    variants.words.push_back(kind.word);
    variants.headings.push_back({schema_of(kind.blank).heading, schema_of(kind.blank).introduction});
  }
  return variants;
}

/// A shape's keys stand among those of its object.
Declaration<Object> shape_keys(const Geometry& blank) {
  const auto read = [blank](const Section& section, Object& object) {
    object.shape = blank;
    with_table(object.shape,
               [&](const auto& table, auto& held) { table.read(section, held, table.kind_of(held)); });
  };
  const auto write = [](const Object& object, TableText& text) {
    with_table(object.shape, [&](const auto& table, const auto& held) { table.write(held, text); });
  };
  Declaration<Object> declared = keys(&Object::shape, schema_of(blank).keys, read, write);
  declared.checks = {[](const Object& object, const Rules& rules) {
    with_table(object.shape, [&](const auto& table, const auto& held) { table.check(held, rules); });
  }};
  return declared;
}

Declaration<Object> rotation_key(const std::string& name, const std::string& meaning) {
  return key(name, &Object::rotation, form::vector(Quantity::angle), meaning)
      .must(Condition{[](const Vec3& angles) { return std::isfinite(angles[0] + angles[1] + angles[2]); },
                      "must be finite"});
}

Declaration<Object> thickness_key() {
  return key("thickness", &Object::thickness, form::quantity(Quantity::length),
             "Of flat metal, for its loss and its rims. The sheet stays in its plane.")
      .must(not_be_negative);
}

/// A mesh has `rotation` and `offset` among its own keys, where they act on the file's triangles.
std::vector<Declaration<Object>> keys_of(const Geometry& blank) {
  if (std::holds_alternative<Mesh>(blank)) {
    return {
        shape_keys(blank),
        rotation_key("second_rotation", "As `rotation`, but after `offset` and through the grid's origin."),
        thickness_key()};
  }
  return {shape_keys(blank), rotation_key("rotation", "About x, then y, then z, through the origin."),
          acting_key<Object>({"offset", "point", "`[0, 0, 0]`", "Moves it, after the rotation."},
                             [](const Value& value, Object& object) { object.offset = value.point(); }),
          thickness_key()};
}

void write_offset(const Object& object, TableText& text) {
  if (object.offset != Vec3{})
    text.add("repeat", fmt::format("{{ shifts = {} }}", form::point().write(object.offset, text.context)));
}

std::vector<Declaration<Object>> object_keys() {
  std::vector<Declaration<Object>> declarations{
      required_key("material", &Object::material, material_name_form(), "A material's name."),
      name_key<Object>()};
  for (int kind = 0; kind < std::ssize(shape_kinds()); ++kind) {
    for (const Declaration<Object>& declared : keys_of(shape_kinds()[kind].blank))
      declarations.emplace_back(declared).variant = kind;
  }
  declarations.push_back(keys(&Object::offset, {repeat_text()}, {}, write_offset, {&repeat_schema()}));
  // The fingerprint has the images that it makes.
  declarations.push_back(
      key("wrap", &Object::wrap, form::flag(),
          "Whether what lies beyond a periodic wall [comes in at the "
          "other](modelling.md#objects-on-periodic-walls), or is cut off.")
          .by_default("`false` in format 1; in format 2 `true`, unless it is drawn through the cell")
          .outside_fingerprint());
  declarations.push_back(note(&Object::key));
  return declarations;
}

bool is_flat(const Geometry& shape) {
  if (const auto* box = std::get_if<Box>(&shape))
    return std::ranges::count_if(axes, [&](int a) { return is_flat_along(*box, a); }) == 1;
  if (const auto* disc = std::get_if<Cylinder>(&shape))
    return !disc->bends && !disc->to_radius && norm(disc->to - disc->from) <= (0.01 + 1e-9) * disc->radius;
  if (const auto* polygon = std::get_if<Polygon>(&shape)) return polygon->extrude == 0;
  return std::holds_alternative<Mesh>(shape);
}

void only_flat_metal_has_thickness(const Object& object, const Rules& rules) {
  if (object.thickness == 0) return;
  const Rules own = rules.at("thickness");
  own.require(
      is_flat(object.shape),
      "is only for a flat object: a box with one flat axis, a polygon with no `extrude`, a mesh, or a "
      "cylinder no longer than 1% of its radius; remove it, or flatten the object",
      Code{"conflict"});
  if (object.material == "pec" || !rules.knows("material")) return;
  const auto named = rules.model.materials.find(object.material);
  const Material material = named == rules.model.materials.end() ? Material{} : named->second;
  own.require(!material.sheet_resistance,
              "cannot go with a film, whose `sheet_resistance` says all; remove it", Code{"conflict"});
  own.require(std::ranges::max(material.conductivity) > 0,
              "is only for pec or a material with a conductivity; give the layer its true size instead",
              Code{"conflict"});
}

/// A tilted polygon is cut into triangles, which cannot follow the even-odd rule.
void tilted_polygon_is_simple(const Object& object, const Rules& rules) {
  const auto* polygon = std::get_if<Polygon>(&object.shape);
  if (polygon == nullptr || Rotation(object.rotation).axis_along(normal_of(*polygon))) return;
  rules.at("points").require(!crosses_itself(*polygon),
                             "has sides that cross, so it cannot be tilted; split it into simple polygons");
}

}  // namespace

template <>
const Table<Object>& table_of() {
  static const Table<Object> table(shape_variants(), Released{5}, object_keys(),
                                   {only_flat_metal_has_thickness, tilted_polygon_is_simple});
  return table;
}

void read_objects(const Section& parent, const Vec3& origin, Case& model) {
  static const Form<Object> table = form::table<Object>();
  for (const Value& item : parent.items("object")) {
    const Object object = table.read(item);
    for (const Vec3& shift : read_repeat(item, model.objects.size()))
      model.objects.emplace_back(object).offset = object.offset + origin + shift;
  }
}

}  // namespace yeenest
