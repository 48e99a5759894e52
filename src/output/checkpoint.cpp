#include "src/output/checkpoint.hpp"

#include <fmt/format.h>

#include <bit>
#include <fstream>

#include "decomposition/agree.hpp"
#include "decomposition/scramble.hpp"
#include "src/case/fingerprint.hpp"
#include "yeenest/errors.hpp"

namespace yeenest {
namespace {

struct Seal {
  std::array<char, 8> mark{'y', 'e', 'e', 'n', 'e', 's', 't', '\n'};
  std::int64_t format = checkpoint_format;
  std::uint64_t checksum = 0;
};

/// As the root sees it; another machine's view of a new file may lag.
std::uintmax_t size_on_root(const Communicator& ranks, const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = ranks.is_root() ? std::filesystem::file_size(path, error) : 0;
  return ranks.sum(static_cast<std::int64_t>(error ? 0 : size));
}

}  // namespace

Checkpoints::Checkpoints(const OutputFolder& folder, const Communicator& ranks, const Case& model,
                         double time_step)
    : folder_(folder), ranks_(ranks), model_(model), time_step_(time_step) {}

/// A sum over the words, each scrambled with its place, so that the ranks can share the reading.
std::uint64_t Checkpoints::checksum(const std::filesystem::path& path, std::uintmax_t bytes) const {
  constexpr std::uintmax_t block_bytes = std::uintmax_t{1} << 22U;
  std::ifstream file(path, std::ios::binary);
  std::uint64_t sum = 0;
  for (std::uintmax_t start = block_bytes * ranks_.rank(); start < bytes;
       start += block_bytes * ranks_.size()) {
    const std::uintmax_t length = std::min(block_bytes, bytes - start);
    std::vector<std::uint64_t> words((length + 7) / 8);
    file.seekg(static_cast<std::streamoff>(start))
        .read(reinterpret_cast<char*>(words.data()), static_cast<std::streamsize>(length));
    for (std::size_t i = 0; i < words.size(); ++i) sum += scrambled(words[i] + scrambled(start + 8 * i));
  }
  return ranks_.wrapping_sum(sum);
}

void Checkpoints::seal(const std::filesystem::path& path) const {
  const Seal seal{.checksum = checksum(path, size_on_root(ranks_, path))};
  agree_on_root<RunError>(ranks_, [&] {
    std::ofstream file(path, std::ios::binary | std::ios::app);
    file.write(reinterpret_cast<const char*>(&seal), sizeof seal).flush();
    if (!file)
      throw RunError(
          fmt::format("{}: cannot be written: {}", path.string(), std::generic_category().message(errno)));
  });
}

void Checkpoints::check_seal(const std::filesystem::path& path) const {
  const std::uintmax_t size = size_on_root(ranks_, path);
  const auto refusal = [&](const std::string& cause) {
    return InputError(
        fmt::format("{}: {}; restore a good copy, or start again with --overwrite in place of --restart",
                    path.string(), cause));
  };
  Seal seal;
  agree<InputError>(ranks_, [&] {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw refusal("cannot be read: " + std::generic_category().message(errno));
    file.seekg(static_cast<std::streamoff>(size - sizeof seal))
        .read(reinterpret_cast<char*>(&seal), sizeof seal);
    if (!file || seal.mark != Seal().mark)
      throw refusal("is damaged: it is cut off, was edited, or is not a checkpoint");
    if (seal.format != checkpoint_format)
      throw refusal(
          fmt::format("has format {}, and this release reads format {}", seal.format, checkpoint_format));
  });
  if (checksum(path, size - sizeof seal) != seal.checksum)
    throw refusal("is damaged: its checksum does not match");
}

void Checkpoints::save(const std::string& name, const CheckpointPlace& place, double estimated_bytes,
                       const State& state) const {
  try {
    agree_on_root<RunError>(ranks_, [&] { folder_.require_space(name, estimated_bytes); });
    Hdf5File file(folder_.draft_path(name), Hdf5File::Mode::create, ranks_);
    file.set_attribute("/", "format", checkpoint_format);
    file.put("place", std::vector<std::int64_t>{place.pass, place.driven_port, place.step});
    std::vector<std::int64_t> hashes;
    for (const auto& [part, hash] : fingerprints(model_, time_step_))
      hashes.push_back(std::bit_cast<std::int64_t>(hash));
    file.put("fingerprints", hashes);
    Hdf5Archive archive(file, false);
    state(archive);
    file.close();
    seal(folder_.draft_path(name));
    agree_on_root<RunError>(ranks_, [&] { folder_.publish(name); });
  } catch (const RunError& error) {
    if (ranks_.is_root()) folder_.remove_draft(name);
    throw RunError(fmt::format(
        "{}{}", error.what(),
        folder_.has(name) ? "; the last checkpoint is intact, so free some space and use --restart" : ""));
  }
}

CheckpointPlace Checkpoints::inspect(const std::string& name) const {
  const std::filesystem::path path = folder_.final_path(name);
  check_seal(path);
  Hdf5File file(path, Hdf5File::Mode::read, ranks_);
  const std::vector<std::int64_t> hashes = file.get<std::int64_t>("fingerprints");
  const std::vector<std::int64_t> place = file.get<std::int64_t>("place");
  file.close();
  std::vector<std::string> changed;
  std::size_t index = 0;
  for (const auto& [part, hash] : fingerprints(model_, time_step_)) {
    if (hashes.at(index++) != std::bit_cast<std::int64_t>(hash)) changed.push_back(part);
  }
  if (!changed.empty()) {
    throw InputError(fmt::format(
        "{}: is from a different model, with other {}; only the run's length and its checkpoints may change",
        path.string(), fmt::join(changed, ", ")));
  }
  return {static_cast<int>(place.at(0)), static_cast<int>(place.at(1)), place.at(2)};
}

void Checkpoints::load(const std::string& name, const State& state) const {
  Hdf5File file(folder_.final_path(name), Hdf5File::Mode::read, ranks_);
  Hdf5Archive archive(file, true);
  state(archive);
  file.close();
}

}  // namespace yeenest
