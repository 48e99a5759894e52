#include "src/geometry/mesh_files/mesh_file.hpp"

#include <fmt/format.h>

#include "src/base/diagnostics.hpp"
#include "src/base/limits.hpp"
#include "src/base/text.hpp"
#include "src/base/text_file.hpp"
#include "src/base/vec3.hpp"
#include "src/geometry/mesh_files/readers.hpp"
#include "src/geometry/mesh_files/single_precision.hpp"
#include "src/geometry/outline.hpp"

namespace yeenest {
namespace {

std::vector<Triangle> triangles_of(const FaceList& faces) {
  std::vector<Triangle> triangles;
  triangles.reserve(faces.triangle_count());
  for (std::size_t face = 0; face < faces.size(); ++face) {
    std::vector<Vec3> corners;
    for (const std::size_t vertex : faces[face]) corners.push_back(faces.vertices[vertex]);
    if (corners.size() == 3) {
      triangles.push_back({corners[0], corners[1], corners[2]});
    } else {
      std::ranges::copy(triangles_of_face(std::move(corners)), std::back_inserter(triangles));
    }
  }
  return triangles;
}

}  // namespace

MeshFile parse_mesh(std::string_view bytes, const std::filesystem::path& file, MeshPrecision precision) {
  const std::map<std::string, FaceList (*)(std::string_view, MeshPrecision)> readers{
      {".stl", read_stl}, {".obj", read_obj}, {".ply", read_ply}};
  try {
    const auto reader = readers.find(lower_case(file.extension().string()));
    if (reader == readers.end()) throw Flaw("must end in .stl, .obj or .ply; export one of these");
    const FaceList faces = reader->second(bytes, precision);
    require_triangle_count(faces.triangle_count());
    return {precision == MeshPrecision::single ? single_precision_triangles(faces) : triangles_of(faces),
            faces.omissions()};
  } catch (const Flaw& flaw) {
    throw input_error(Code{"unreadable_file"}, fmt::format("{}: {}", file.string(), flaw.what()));
  }
}

MeshFile read_mesh_file(const std::filesystem::path& file, MeshPrecision precision) {
  return parse_mesh(read_file(file, limits::mesh_bytes), file, precision);
}

}  // namespace yeenest
