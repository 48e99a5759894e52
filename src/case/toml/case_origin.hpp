#pragma once

#include <map>

#include "yeenest/case.hpp"
#include "yeenest/errors.hpp"

namespace yeenest {

/// A mesh, and the keys that it was made from.
struct MeshOrigin {
  std::filesystem::path file;
  double unit = 1;
  Vec3 rotation{};
  Vec3 offset{};
  Mesh mesh = {};
};

/// The first release took a loss tangent with `permittivity` alone, and its checkpoints are of that material.
struct CorrectedMaterial {
  Material now;
  Material at_first;
};

struct CaseOrigin {
  std::uint64_t digest = 0;                  ///< of all values as they were read
  std::map<std::string, MeshOrigin> meshes;  ///< by a text of their keys, so that objects share them
  std::vector<Diagnostic> warnings;          ///< that the reading gave
  std::map<std::string, CorrectedMaterial> corrected_materials;
};

}  // namespace yeenest
