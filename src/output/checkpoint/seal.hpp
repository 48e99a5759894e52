#pragma once

#include <filesystem>
#include <map>

#include "src/output/raw_file.hpp"
#include "src/output/stripes.hpp"
#include "yeenest/errors.hpp"

/// A checkpoint ends in a seal: a mark, the format and a checksum. From format 2 on, a table of records and
/// its length come before the seal. A record is a dataset with a checksum of its own, which is checked as it
/// is read. The seal's checksum covers all other bytes, so damage is found before HDF5 parses any of them.
namespace yeenest {

constexpr std::int64_t checkpoint_format = 2;

struct Record {
  Extent place;
  std::uint64_t checksum = 0;
};

using Records = std::map<std::string, Record>;

struct Seal {
  std::int64_t format = checkpoint_format;
  std::uint64_t checksum = 0;
  std::int64_t start = 0;
  Records records;
};

/// A sum over the words, each scrambled with its place in the file. So ranks can share the work, if they cut
/// it between words.
std::uint64_t checksum_of(std::int64_t start, std::span<const std::byte> bytes);

InputError damaged_checkpoint(const std::filesystem::path& path, const std::string& cause);

/// Collective. Throws InputError if a rank has failed to read, or else if the ranks' parts do not add up.
void compare_checksum(const Communicator& ranks, const std::filesystem::path& path, const RawFile& file,
                      std::uint64_t own_part, std::uint64_t expected);

/// For one rank, once all have closed the file. Throws RunError.
void append_seal(const std::filesystem::path& path, const Records& records);

/// Both are collective, and throw InputError for a file that is damaged or too new. Only the second looks at
/// the seal's checksum.
Seal read_seal(const Communicator& ranks, const std::filesystem::path& path);
void check_seal(const Communicator& ranks, const std::filesystem::path& path);

/// Collective. Reads and checks all records without restoring them. Throws InputError.
void check_records(const Communicator& ranks, const std::filesystem::path& path);

}  // namespace yeenest
