#include "src/case/rounded_meshes.hpp"

#include "src/base/diagnostics.hpp"
#include "src/case/fingerprint.hpp"
#include "src/case/sections/mesh_shape.hpp"
#include "src/case/write_case.hpp"

namespace yeenest {
namespace {

using Triangles = decltype(Mesh::triangles);

/// Rounds each mesh that can still be read. Gives what became of those that changed.
std::map<Triangles, Triangles> round_meshes(CaseOrigin& origin) {
  std::map<Triangles, Triangles> changes;
  for (auto& [identity, source] : origin.meshes) {
    try {
      std::vector<Triangle> rounded = read_placed_mesh(source, MeshPrecision::single).triangles;
      if (rounded == *source.mesh.triangles) continue;
      Triangles& changed = changes[source.mesh.triangles];
      source.mesh.triangles = changed = std::make_shared<const std::vector<Triangle>>(std::move(rounded));
    } catch (const InputError&) {
      // Then the first release cannot have run it either.
    }
  }
  return changes;
}

}  // namespace

std::optional<Case> with_rounded_meshes(const Case& model) {
  if (!model.origin) return std::nullopt;
  const auto origin = std::make_shared<CaseOrigin>(*model.origin);
  const std::map<Triangles, Triangles> changes = round_meshes(*origin);
  if (changes.empty()) return std::nullopt;
  Case rounded = model;
  bool has_warned = false;
  for (Object& object : rounded.objects) {
    auto* const mesh = std::get_if<Mesh>(&object.shape);
    if (mesh == nullptr || !changes.contains(mesh->triangles)) continue;
    mesh->triangles = changes.at(mesh->triangles);
    if (std::exchange(has_warned, true)) continue;
    origin->warnings.push_back(located(
        model, Code{"mesh_rounded"}, object.key + ".file",
        "the checkpoint is from a release that read mesh files in single precision, so this run keeps "
        "those 7 digits; start it again without --restart to use all of them"));
  }
  if (is_as_read(model)) origin->digest = digest(rounded);
  rounded.origin = origin;
  return rounded;
}

}  // namespace yeenest
