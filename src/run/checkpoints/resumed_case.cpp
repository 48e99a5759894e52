#include "src/run/checkpoints/resumed_case.hpp"

#include "decomposition/mpi_runtime.hpp"
#include "src/case/fingerprint.hpp"
#include "src/case/first_release.hpp"
#include "src/case/fitted_materials.hpp"
#include "src/case/rounded_meshes.hpp"
#include "src/output/checkpoint/seal.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/output/names.hpp"

namespace yeenest {
namespace {

/// A part of the fingerprint that the first release made otherwise of the same file, and the case that it
/// made.
struct EarlierReading {
  const char* part;
  std::optional<Case> (*applied_to)(const Case&);
};

constexpr std::array earlier_readings{EarlierReading{"materials", as_first_released},
                                      EarlierReading{"objects", with_rounded_meshes}};

bool has_part_of(const Case& model, const std::string& part, const std::filesystem::path& checkpoint,
                 const Communicator& ranks) {
  check_seal(ranks, checkpoint);
  Hdf5File file(checkpoint, Hdf5File::Mode::read, ranks);
  const std::vector<std::int64_t> hashes = file.get<std::int64_t>("fingerprints");
  file.close();
  const Fingerprints parts = fingerprints(model, 0);
  const std::size_t place = std::ranges::find(parts, part, &Fingerprints::value_type::first) - parts.begin();
  return place < hashes.size() && static_cast<std::uint64_t>(hashes[place]) == parts[place].second;
}

std::optional<Case> with_fits_of(const Case& model, const std::filesystem::path& checkpoint,
                                 const Communicator& ranks) {
  if (!ranks.any(!fitted_materials_of(model).empty())) return std::nullopt;
  check_seal(ranks, checkpoint);
  Hdf5File file(checkpoint, Hdf5File::Mode::read, ranks);
  const std::vector<double> fits = file.has("fits") ? file.get<double>("fits") : std::vector<double>{};
  file.close();
  return with_packed_fits(model, fits);
}

}  // namespace

std::optional<std::string> any_checkpoint_in(const OutputFolder& folder) {
  if (folder.has(checkpoint_name)) return checkpoint_name;
  std::vector<std::string> names = folder.list("", checkpoint_pattern);
  std::erase_if(names, [](const std::string& name) { return !name.ends_with(".h5"); });
  return names.empty() ? std::nullopt : std::optional(std::ranges::min(names));
}

std::optional<Case> case_of_older_checkpoint(const Case& model, const RunOptions& options) {
  if (!options.restart) return std::nullopt;
  const Communicator ranks = session_ranks();
  const OutputFolder folder(options.output);
  const std::optional<std::string> found =
      ranks.first(ranks.is_root() ? any_checkpoint_in(folder) : std::nullopt);
  if (!found) return std::nullopt;
  const std::string& name = *found;
  std::optional<Case> older = with_fits_of(model, folder.final_path(name), ranks);
  const auto is_mesh = [](const Object& object) { return std::holds_alternative<Mesh>(object.shape); };
  for (const auto& [part, applied_to] : earlier_readings) {
    // Each rank would read all meshes again, into memory of its own.
    if (applied_to == with_rounded_meshes && std::ranges::any_of(model.objects, is_mesh) &&
        !ranks.any(!has_part_of(older ? *older : model, part, folder.final_path(name), ranks)))
      continue;
    std::optional<Case> candidate = applied_to(older ? *older : model);
    if (ranks.any(!candidate) || ranks.any(!has_part_of(*candidate, part, folder.final_path(name), ranks)))
      continue;
    older = std::move(candidate);
  }
  return older;
}

}  // namespace yeenest
