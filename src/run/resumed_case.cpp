#include "src/run/resumed_case.hpp"

#include "src/case/fingerprint.hpp"
#include "src/case/rounded_meshes.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/output/names.hpp"
#include "src/output/output_folder.hpp"
#include "src/output/seal.hpp"

namespace yeenest {
namespace {

bool has_objects_of(const Case& model, const std::filesystem::path& checkpoint, const Communicator& ranks) {
  check_seal(ranks, checkpoint);
  Hdf5File file(checkpoint, Hdf5File::Mode::read, ranks);
  const std::vector<std::int64_t> hashes = file.get<std::int64_t>("fingerprints");
  file.close();
  const Fingerprints parts = fingerprints(model, 0);
  const std::size_t place =
      std::ranges::find(parts, "objects", &Fingerprints::value_type::first) - parts.begin();
  return place < hashes.size() && static_cast<std::uint64_t>(hashes[place]) == parts[place].second;
}

}  // namespace

std::optional<Case> case_of_older_checkpoint(const Case& model, const RunOptions& options) {
  if (!options.restart) return std::nullopt;
  const Communicator ranks = Communicator::world();
  const OutputFolder folder(options.output);
  for (const std::string& name : {std::string(checkpoint_name), finished_pass_name(0)}) {
    if (!ranks.any(ranks.is_root() && folder.has(name))) continue;
    std::optional<Case> rounded = with_rounded_meshes(model);
    if (ranks.any(!rounded) || ranks.any(!has_objects_of(*rounded, folder.final_path(name), ranks))) break;
    return rounded;
  }
  return std::nullopt;
}

}  // namespace yeenest
