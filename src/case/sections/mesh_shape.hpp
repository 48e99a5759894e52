#pragma once

#include "src/case/toml/case_origin.hpp"
#include "src/geometry/mesh_files/mesh_file.hpp"

namespace yeenest {

/// The file that the keys name, scaled, rotated and moved as they say. Throws InputError.
MeshFile read_placed_mesh(const MeshOrigin& origin, MeshPrecision precision);

}  // namespace yeenest
