#include "src/case/sections/mesh_shape.hpp"

#include <fmt/format.h>

#include "src/base/vec3.hpp"
#include "src/case/sections/sections.hpp"
#include "src/geometry/rotation.hpp"

namespace yeenest {
namespace {

Mesh mesh_from(const MeshOrigin& origin, const Value& file) {
  MeshFile read;
  try {
    read = read_placed_mesh(origin, MeshPrecision::as_written);
  } catch (const InputError& error) {
    file.refuse(error.what(), Code{"unreadable_file"});
  }
  if (!read.omissions.empty()) {
    const std::string omitted = fmt::to_string(fmt::join(read.omissions, ", "));
    if (read.triangles.empty()) file.refuse("has no triangles, only " + omitted, Code{"out_of_range"});
    file.warn(fmt::format("{}: left out {}. If that is part of the shape, export it as faces, or draw a line "
                          R"(with `shape = "wire"`)",
                          origin.file.string(), omitted),
              Code{"mesh_part_dropped"});
  }
  return {std::make_shared<const std::vector<Triangle>>(std::move(read.triangles))};
}

void read_mesh(const Section& table, Mesh& mesh) {
  ReadContext& context = table.context();
  const MeshOrigin given{table["file"].path(),
                         table.has("unit") ? table["unit"].length_or_unit() : context.length_unit,
                         table.has("rotation") ? table["rotation"].vector(Quantity::angle) : Vec3{},
                         table.has("offset") ? table["offset"].point() : Vec3{}};
  if (given.unit <= 0) table["unit"].refuse("must be positive", Code{"out_of_range"});
  const std::string identity = fmt::format("{} {} {} {}", given.file.string(), given.unit,
                                           fmt::join(given.rotation, " "), fmt::join(given.offset, " "));
  MeshOrigin& origin = context.origin.meshes[identity];
  if (!origin.mesh.triangles) origin.mesh = mesh_from(given, table["file"]);
  std::error_code ignored;
  mesh = origin.mesh;
  origin = {std::filesystem::absolute(given.file, ignored), given.unit, given.rotation, given.offset, mesh};
}

/// By the keys that it was read from. A program's own triangles are too many for text, and only get a name.
void write_mesh(const Mesh& mesh, TableText& text) {
  WriteContext& context = text.context;
  if (const auto known = context.mesh_origins.find(mesh.triangles.get());
      known != context.mesh_origins.end()) {
    const MeshOrigin& origin = *known->second;
    text.add("file", toml_string(origin.file.string()));
    text.add("unit", toml_length(origin.unit, context));
    text.add("rotation", form::vector(Quantity::angle).write(origin.rotation, context));
    text.add("offset", form::point().write(origin.offset, context));
    return;
  }
  std::vector<Mesh>& unnamed = context.meshes_without_file;
  const auto number = std::ranges::find(unnamed, mesh.triangles, &Mesh::triangles) - unnamed.begin();
  if (number == std::ssize(unnamed)) unnamed.push_back(mesh);
  text.add("file", toml_string(fmt::format("mesh-{}", number)));
}

}  // namespace

MeshFile read_placed_mesh(const MeshOrigin& origin, MeshPrecision precision) {
  MeshFile read = read_mesh_file(origin.file, precision);
  for (Triangle& triangle : read.triangles) {
    for (Vec3& corner : triangle) corner = origin.unit * rotated(corner, origin.rotation) + origin.offset;
  }
  return read;
}

template <>
const Table<Mesh>& table_of() {
  static const Table<Mesh> table(
      Schema{R"(`[[object]]` with `shape = "mesh"`)",
             "The union of the bodies in a file, scaled, then rotated, then moved. An open surface must be "
             "metal, and becomes a sheet."},
      Released{1},
      {keys(&Mesh::triangles,
            {{"file", "path", "required", "STL in either form, OBJ or PLY."},
             {"unit", "unit or length", "`length_unit`", "The length of 1 in the file."},
             {"rotation", "3 angles", "0", "About x, then y, then z, through the file's origin."},
             {"offset", "point", "0", "Where the file's origin goes."}},
            read_mesh, write_mesh)
           .checked([](const auto& triangles, const Rules& rules) {
             rules.at("file").require(triangles && !triangles->empty(), "has no triangles");
           })});
  return table;
}

}  // namespace yeenest
