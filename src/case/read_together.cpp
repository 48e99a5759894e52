#include "src/case/read_together.hpp"

#include "decomposition/subset.hpp"
#include "src/base/agree.hpp"
#include "src/base/text.hpp"
#include "src/base/text_file.hpp"
#include "src/geometry/shared_mesh.hpp"

namespace yeenest {
namespace {

constexpr double mending_bytes_per_triangle = 80;
constexpr double face_bytes_per_triangle = 128;  // as a reader lists it

double count(const auto& items) { return static_cast<double>(items.size()); }

bool may_name_mesh(const std::string& text) {
  const std::string lower = lower_case(text);
  return std::ranges::any_of(std::array{".stl", ".obj", ".ply"},
                             [&](const char* ending) { return lower.find(ending) != std::string::npos; });
}

/// What a first reading of a case has found.
struct Survey {
  struct Use {
    Mesh mesh;
    std::set<Vec3> rotations;
  };

  std::map<std::string, Use> meshes;  // as in the origin
  std::vector<Diagnostic> warnings;
};

Survey survey_of(const Case& model) {
  std::map<const void*, std::set<Vec3>> rotations;
  for (const Object& object : model.objects) {
    if (const auto* mesh = std::get_if<Mesh>(&object.shape))
      rotations[mesh->triangles.get()].insert(object.rotation);
  }
  Survey survey{{}, model.origin->warnings};
  for (const auto& [identity, source] : model.origin->meshes)
    survey.meshes[identity] = {source.mesh, rotations[source.mesh.triangles.get()]};
  return survey;
}

}  // namespace

Case read_together(const Communicator& ranks, const std::filesystem::path& file,
                   const std::vector<std::string>& overrides) {
  std::string text;
  agree<InputError>(ranks, [&] { text = read_text_file(file); });
  const auto origin = std::make_shared<CaseOrigin>();
  std::optional<std::vector<Diagnostic>> warnings;
  // Only a case that may have a mesh is worth reading twice.
  if (ranks.any(may_name_mesh(text) || std::ranges::any_of(overrides, may_name_mesh))) {
    const Subset subset = Subset::on_machine(ranks);
    const Communicator& machine = subset.ranks();
    Survey survey;
    agree<InputError>(ranks, [&] {
      if (machine.is_root()) survey = survey_of(parse_case(text, file, overrides));
    });
    std::vector<std::string> identities;
    identities.reserve(survey.meshes.size());
    for (const auto& [identity, use] : survey.meshes) identities.push_back(identity);
    for (const std::string& identity : machine.gather(identities)) {
      Survey::Use& use = survey.meshes[identity];
      origin->meshes[identity].mesh = share_mesh(machine, std::move(use.mesh), use.rotations);
    }
    warnings = gather_diagnostics(machine, survey.warnings);
  }
  Case model;
  agree<InputError>(ranks, [&] { model = parse_case(text, file, overrides, origin); });
  if (warnings) origin->warnings = std::move(*warnings);  // with those on the meshes' files
  return model;
}

MeshMemory shared_mesh_memory(const Case& model) {
  std::set<const void*> given;
  std::set<const void*> placed;
  double triangles = 0;
  double mending = 0;
  MeshMemory memory;
  for (const Object& object : model.objects) {
    const auto* mesh = std::get_if<Mesh>(&object.shape);
    if (mesh == nullptr || !is_shared(*mesh)) continue;
    if (given.insert(mesh->triangles.get()).second) triangles += triangle_bytes(*mesh);
    const std::optional<Mesh> turned = shared_turn(*mesh, object.rotation);
    if (!turned || !placed.insert(turned->triangles.get()).second) continue;
    memory.kept += surface_bytes(*mesh) + (object.rotation == Vec3{} ? 0 : triangle_bytes(*mesh));
    mending = std::max(mending, mending_bytes_per_triangle * count(*mesh->triangles));
  }
  memory.kept += triangles;
  memory.while_read = memory.kept + mending;
  if (given.empty() || !model.origin) return memory;
  for (const auto& [identity, source] : model.origin->meshes) {
    std::error_code error;
    const auto file = static_cast<double>(std::filesystem::file_size(source.file, error));
    memory.while_read =
        std::max(memory.while_read,
                 triangles + (error ? 0 : file) + face_bytes_per_triangle * count(*source.mesh.triangles));
  }
  return memory;
}

}  // namespace yeenest
