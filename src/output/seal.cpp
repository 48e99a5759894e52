#include "src/output/seal.hpp"

#include <fmt/format.h>

#include <fstream>
#include <functional>

#include "decomposition/scramble.hpp"
#include "src/base/agree.hpp"
#include "src/base/diagnostics.hpp"

namespace yeenest {
namespace {

struct Seal {
  std::array<char, 8> mark{'y', 'e', 'e', 'n', 'e', 's', 't', '\n'};
  std::int64_t format = checkpoint_format;
  std::uint64_t checksum = 0;
};

/// What a read that fails is told by. Every rank calls it, and it throws.
using ReadFailure = std::function<void(const std::string& cause)>;

void agree_on_read(const Communicator& ranks, const std::optional<std::string>& cause,
                   const ReadFailure& fail) {
  if (const std::optional<std::string> first = ranks.first(cause)) fail(*first);
}

/// A file that merely ends early leaves `errno` at zero.
std::optional<std::string> read_at(std::ifstream& file, std::uintmax_t start, void* data,
                                   std::uintmax_t bytes) {
  if (file.is_open()) errno = 0;
  if (file.seekg(static_cast<std::streamoff>(start))
          .read(static_cast<char*>(data), static_cast<std::streamsize>(bytes)))
    return std::nullopt;
  return errno != 0 ? std::generic_category().message(errno) : "it ends early on one of the machines";
}

/// As the root sees it; another machine's view of a new file may lag.
std::uintmax_t size_on_root(const Communicator& ranks, const std::filesystem::path& path,
                            const ReadFailure& fail) {
  std::error_code error;
  const std::uintmax_t size = ranks.is_root() ? std::filesystem::file_size(path, error) : 0;
  agree_on_read(ranks, error ? std::optional(error.message()) : std::nullopt, fail);
  return ranks.sum(static_cast<std::int64_t>(size));
}

/// A sum over the words, each scrambled with its place, so that the ranks can share the reading.
std::uint64_t checksum(const Communicator& ranks, const std::filesystem::path& path, std::uintmax_t bytes,
                       const ReadFailure& fail) {
  constexpr std::uintmax_t block_bytes = std::uintmax_t{1} << 22U;
  std::ifstream file(path, std::ios::binary);
  std::uint64_t sum = 0;
  std::optional<std::string> failure;
  for (std::uintmax_t start = block_bytes * ranks.rank(); start < bytes && !failure;
       start += block_bytes * ranks.size()) {
    const std::uintmax_t length = std::min(block_bytes, bytes - start);
    std::vector<std::uint64_t> words((length + 7) / 8);
    failure = read_at(file, start, words.data(), length);
    for (std::size_t i = 0; i < words.size(); ++i) sum += scrambled(words[i] + scrambled(start + 8 * i));
  }
  agree_on_read(ranks, failure, fail);
  return ranks.wrapping_sum(sum);
}

}  // namespace

void append_seal(const Communicator& ranks, const std::filesystem::path& path) {
  const ReadFailure fail = [&](const std::string& cause) {
    throw RunError(fmt::format("{}: cannot be read back: {}", path.string(), cause));
  };
  const Seal seal{.checksum = checksum(ranks, path, size_on_root(ranks, path, fail), fail)};
  agree_on_root<RunError>(ranks, [&] {
    std::ofstream file(path, std::ios::binary | std::ios::app);
    file.write(reinterpret_cast<const char*>(&seal), sizeof seal).flush();
    if (!file)
      throw RunError(
          fmt::format("{}: cannot be written: {}", path.string(), std::generic_category().message(errno)));
  });
}

void check_seal(const Communicator& ranks, const std::filesystem::path& path) {
  // The file may be sound, so this gives no advice to replace it.
  const ReadFailure fail = [&](const std::string& cause) {
    throw input_error(Code{"unreadable_checkpoint"},
                      fmt::format("{}: cannot be read: {}", path.string(), cause));
  };
  const std::uintmax_t size = size_on_root(ranks, path, fail);
  const auto refusal = [&](const std::string& cause) {
    return input_error(
        Code{"unreadable_checkpoint"},
        fmt::format("{}: {}; restore a good copy, or start again with --overwrite in place of --restart",
                    path.string(), cause));
  };
  Seal seal;
  if (size >= sizeof seal) {
    std::ifstream file(path, std::ios::binary);
    agree_on_read(ranks, read_at(file, size - sizeof seal, &seal, sizeof seal), fail);
  }
  agree<InputError>(ranks, [&] {
    if (size < sizeof seal || seal.mark != Seal().mark)
      throw refusal("is damaged: it is cut off, was edited, or is not a checkpoint");
    if (seal.format != checkpoint_format)
      throw refusal(
          fmt::format("has format {}, and this release reads format {}", seal.format, checkpoint_format));
  });
  if (checksum(ranks, path, size - sizeof seal, fail) != seal.checksum)
    throw refusal("is damaged: its checksum does not match");
}

}  // namespace yeenest
