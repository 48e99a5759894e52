#pragma once

#include <map>

#include "src/dispersion/measurement.hpp"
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

/// A material whose poles the reader has fitted, and what they were fitted to.
struct FittedMaterial {
  std::string key;
  std::vector<Measurement> table;  ///< empty for a loss tangent
  double tangent = 0;              ///< of a loss tangent, as are the next two
  double permittivity = 0;         ///< its real part at `frequency`
  double frequency = 0;
  std::optional<FrequencyRange> band = {};  ///< none for that of the case
  double tolerance = 0;
  Material material = {};
};

struct CaseOrigin {
  std::uint64_t digest = 0;                  ///< of all values as they were read
  std::map<std::string, MeshOrigin> meshes;  ///< by a text of their keys, so that objects share them
  std::vector<Diagnostic> warnings;          ///< that the reading gave
  std::map<std::string, CorrectedMaterial> corrected_materials;
  std::map<std::string, FittedMaterial> fitted_materials;
};

}  // namespace yeenest
