#include "src/run/checkpoint_model.hpp"

#include <algorithm>
#include <bit>

#include "src/case/fingerprint.hpp"
#include "src/case/first_release.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/output/names.hpp"
#include "src/output/seal.hpp"

namespace yeenest {

std::optional<Case> earlier_model_to_resume(const Case& model, const RunOptions& options) {
  std::optional<Case> earlier = options.restart ? as_first_released(model) : std::nullopt;
  if (!earlier) return std::nullopt;
  const Communicator ranks = Communicator::world();
  for (const std::filesystem::path& path :
       {options.output / checkpoint_name, options.output / finished_pass_name(0)}) {
    std::error_code ignored;
    if (!ranks.any(ranks.is_root() && std::filesystem::exists(path, ignored))) continue;
    check_seal(ranks, path);
    Hdf5File file(path, Hdf5File::Mode::read, ranks);
    const std::vector<std::int64_t> stored = file.get<std::int64_t>("fingerprints");
    file.close();
    // The other parts are compared as for any checkpoint.
    const Fingerprints parts = fingerprints(*earlier, 0);
    const auto materials = std::ranges::find(parts, "materials", &Fingerprints::value_type::first);
    if (std::ranges::count(stored, std::bit_cast<std::int64_t>(materials->second)) > 0) return earlier;
    break;
  }
  return std::nullopt;
}

}  // namespace yeenest
