#include "src/output/checkpoint/checkpoint.hpp"

#include <fmt/format.h>

#include <bit>

#include "src/base/agree.hpp"
#include "src/base/diagnostics.hpp"
#include "src/output/checkpoint/format1_archive.hpp"
#include "src/output/checkpoint/record_archives.hpp"

namespace yeenest {

Checkpoints::Checkpoints(const OutputFolder& folder, const Communicator& ranks, Fingerprints fingerprints,
                         std::vector<double> fits)
    : folder_(folder), ranks_(ranks), fingerprints_(std::move(fingerprints)), fits_(std::move(fits)) {}

void Checkpoints::save(const std::string& name, const CheckpointPlace& place, double estimated_bytes,
                       const State& state) const {
  try {
    agree_on_root<RunError>(ranks_, [&] { folder_.require_space(name, estimated_bytes); });
    const auto describe = [&](Hdf5File& file) {
      file.set_attribute("/", "format", checkpoint_format);
      file.put("place", std::vector<std::int64_t>{place.pass, place.driven_port, place.step});
      if (place.wavenumber != 0) file.put("wavenumber", std::vector{place.wavenumber});
      std::vector<std::int64_t> hashes;
      for (const auto& [part, hash] : fingerprints_) hashes.push_back(std::bit_cast<std::int64_t>(hash));
      file.put("fingerprints", hashes);
      if (!fits_.empty()) file.put("fits", fits_);
    };
    const Records records = write_records(folder_.draft_path(name), ranks_, describe, state);
    agree_on_root<RunError>(ranks_, [&] {
      append_seal(folder_.draft_path(name), records);
      folder_.publish(name);
    });
  } catch (const RunError& error) {
    if (ranks_.is_root()) folder_.remove_draft(name);
    throw RunError(fmt::format(
        "{}{}", error.what(),
        folder_.has(name)
            ? "; the last checkpoint is intact, so free some space or mend the disk, and use --restart"
            : ""));
  }
}

CheckpointPlace Checkpoints::inspect(const std::string& name) const {
  const std::filesystem::path path = folder_.final_path(name);
  check_seal(ranks_, path);
  Hdf5File file(path, Hdf5File::Mode::read, ranks_);
  const std::vector<std::int64_t> hashes = file.get<std::int64_t>("fingerprints");
  const std::vector<std::int64_t> place = file.get<std::int64_t>("place");
  const double wavenumber = file.has("wavenumber") ? file.get<double>("wavenumber").at(0) : 0;
  file.close();
  std::vector<std::string> changed;
  const Fingerprints& parts = fingerprints_;
  for (std::size_t i = 0; i < std::max(parts.size(), hashes.size()); ++i) {
    if (i >= parts.size() || i >= hashes.size()) {
      changed.emplace_back(later_settings);
    } else if (hashes[i] != std::bit_cast<std::int64_t>(parts[i].second)) {
      changed.push_back(parts[i].first);
    }
  }
  if (!changed.empty()) {
    throw input_error(Code{"checkpoint_of_other_model"},
                      fmt::format("{}: is from a different model, with other {}; resume it with the case "
                                  "that made it, at any length",
                                  path.string(), fmt::join(changed, ", ")));
  }
  return {static_cast<int>(place.at(0)), static_cast<int>(place.at(1)), place.at(2), wavenumber};
}

void Checkpoints::restore(const std::string& name, const State& state) const {
  const std::filesystem::path path = folder_.final_path(name);
  if (Seal seal = read_seal(ranks_, path); seal.format > 1) {
    RestoringArchive archive(path, ranks_, std::move(seal.records));
    return state(archive);
  }
  Hdf5File file(path, Hdf5File::Mode::read, ranks_);
  Format1Archive archive(file);
  state(archive);
  file.close();
}

}  // namespace yeenest
