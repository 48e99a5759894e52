#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// `single` gives the triangles that the first release made of a file, which its checkpoints depend on.
enum class MeshPrecision { as_written, single };

struct MeshFile {
  std::vector<Triangle> triangles;     ///< in the file's own unit
  std::vector<std::string> omissions;  ///< what else the file has, as "2 lines (from line 16)"
};

/// An STL, OBJ or PLY file. Throws InputError, which names the line or byte of any damage.
MeshFile read_mesh_file(const std::filesystem::path& file,
                        MeshPrecision precision = MeshPrecision::as_written);

/// The same for its bytes; `file` gives the format, and names it in messages.
MeshFile parse_mesh(std::string_view bytes, const std::filesystem::path& file, MeshPrecision precision);

}  // namespace yeenest
