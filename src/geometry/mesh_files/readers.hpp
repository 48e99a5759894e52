#pragma once

#include <string_view>

#include "src/geometry/mesh_files/face_list.hpp"
#include "src/geometry/mesh_files/mesh_file.hpp"

namespace yeenest {

// Each takes the bytes of a whole file, and throws Flaw.
FaceList read_stl(std::string_view bytes, MeshPrecision precision);
FaceList read_obj(std::string_view bytes, MeshPrecision precision);
FaceList read_ply(std::string_view bytes, MeshPrecision precision);

}  // namespace yeenest
