#include "src/output/checkpoint/seal.hpp"

#include <fmt/format.h>

#include <cstring>
#include <sstream>

#include "decomposition/scramble.hpp"
#include "src/base/agree.hpp"
#include "src/base/diagnostics.hpp"
#include "src/output/shared_datasets.hpp"

namespace yeenest {
namespace {

struct StoredSeal {
  std::array<char, 8> mark{'y', 'e', 'e', 'n', 'e', 's', 't', '\n'};
  std::int64_t format = checkpoint_format;
  std::uint64_t checksum = 0;
};

constexpr std::int64_t seal_bytes = sizeof(StoredSeal);
constexpr std::int64_t word_bytes = sizeof(std::uint64_t);
constexpr std::int64_t most_table_bytes = std::int64_t{1} << 28U;
constexpr const char* mismatch = "its checksum does not match";

InputError refusal(const std::filesystem::path& path, const std::string& cause) {
  return input_error(
      Code{"unreadable_checkpoint"},
      fmt::format("{}: {}; restore a good copy, or start again with --overwrite in place of --restart",
                  path.string(), cause));
}

/// The file may be sound, so this gives no advice to replace it.
InputError unreadable_checkpoint(const std::filesystem::path& path, const std::string& cause) {
  return input_error(Code{"unreadable_checkpoint"},
                     fmt::format("{}: cannot be read: {}", path.string(), cause));
}

/// A line for each: start, length, checksum and name.
std::string table_of(const Records& records) {
  std::string table;
  for (const auto& [name, record] : records)
    table += fmt::format("{} {} {} {}\n", record.place.start, record.place.bytes, record.checksum, name);
  return table;
}

/// None if a line is malformed or points past `end`.
std::optional<Records> records_in(const std::string& table, std::int64_t end) {
  Records records;
  std::istringstream lines(table);
  while (lines.peek() != std::istringstream::traits_type::eof()) {
    Record record;
    std::string name;
    auto& [start, bytes] = record.place;
    std::getline((lines >> start >> bytes >> record.checksum).ignore(), name);
    if (!lines || start < 0 || bytes < 0 || start > end - bytes) return std::nullopt;
    records[name] = record;
  }
  return records;
}

/// This rank's part of the checksum of some bytes.
std::uint64_t checksum_within(const Extent& extent, const Communicator& ranks, RawFile& file) {
  constexpr std::int64_t block_bytes = std::int64_t{1} << 22U;
  std::uint64_t sum = 0;
  for (std::int64_t start = extent.start; start < extent.end(); start += block_bytes) {
    if (start / block_bytes % ranks.size() != ranks.rank()) continue;
    std::vector<std::byte> bytes(std::min(block_bytes, extent.end() - start));
    file.read(start, bytes);
    sum += checksum_of(start, bytes);
  }
  return sum;
}

/// The same for the bytes before `end` that lie in no record.
std::uint64_t checksum_between(const Records& records, std::int64_t end, const Communicator& ranks,
                               RawFile& file) {
  std::vector<Extent> places{{end, 0}};
  for (const auto& [name, record] : records) {
    if (record.place.bytes > 0) places.push_back(record.place);
  }
  std::ranges::sort(places, {}, &Extent::start);
  std::uint64_t sum = 0;
  std::int64_t start = 0;
  for (const Extent& next : places) {
    sum += checksum_within({start, next.start - start}, ranks, file);
    start = next.end();
  }
  return sum;
}

/// Fills in all but the records, and returns their table.
std::string read_ending(const std::filesystem::path& path, Seal& seal) {
  std::error_code error;
  seal.start = static_cast<std::int64_t>(std::filesystem::file_size(path, error)) - seal_bytes;
  if (error) throw unreadable_checkpoint(path, error.message());
  RawFile file(path, RawFile::Mode::read);
  const auto read = [&](std::int64_t start, auto values) {
    if (start < 0) throw damaged_checkpoint(path, "it is cut off, or is not a checkpoint");
    file.read(start, std::as_writable_bytes(values));
    if (const std::optional<std::string>& cause = file.failure()) throw unreadable_checkpoint(path, *cause);
  };
  StoredSeal stored;
  read(seal.start, std::span(&stored, 1));
  if (stored.mark != StoredSeal().mark)
    throw damaged_checkpoint(path, "it is cut off, was edited, or is not a checkpoint");
  if (stored.format < 1 || stored.format > checkpoint_format)
    throw refusal(path, fmt::format("has format {}, and this release reads up to format {}", stored.format,
                                    checkpoint_format));
  seal.format = stored.format;
  seal.checksum = stored.checksum;
  if (seal.format == 1) return "";
  std::int64_t length = 0;
  read(seal.start - word_bytes, std::span(&length, 1));
  if (length < 0 || length > std::min(seal.start - word_bytes, most_table_bytes))
    throw damaged_checkpoint(path, mismatch);
  std::string table(length, '\0');
  read(seal.start - word_bytes - length, std::span(table));
  return table;
}

}  // namespace

std::uint64_t checksum_of(std::int64_t start, std::span<const std::byte> bytes) {
  const auto term = [&](std::size_t at, std::size_t length) {
    std::uint64_t word = 0;
    std::memcpy(&word, &bytes[at], length);
    return scrambled(word + scrambled(start + at));
  };
  const std::size_t whole = bytes.size() - bytes.size() % word_bytes;
  std::uint64_t sum = whole < bytes.size() ? term(whole, bytes.size() - whole) : 0;
  for (std::size_t at = 0; at < whole; at += word_bytes) sum += term(at, word_bytes);
  return sum;
}

InputError damaged_checkpoint(const std::filesystem::path& path, const std::string& cause) {
  return refusal(path, "is damaged: " + cause);
}

void append_seal(const std::filesystem::path& path, const Records& records) {
  std::error_code error;
  const auto size = static_cast<std::int64_t>(std::filesystem::file_size(path, error));
  if (error) throw RunError(fmt::format("{}: cannot be read back: {}", path.string(), error.message()));
  const std::string table = table_of(records);
  const std::int64_t length = std::ssize(table);
  const std::int64_t start = size + length + word_bytes;
  RawFile file(path, RawFile::Mode::update);
  file.write(size, std::as_bytes(std::span(table)));
  file.write(size + length, std::as_bytes(std::span(&length, 1)));
  const StoredSeal seal{.checksum = checksum_between(records, start, Communicator::self(), file)};
  file.write(start, std::as_bytes(std::span(&seal, 1)));
  finish_writing(file, path, Communicator::self());
}

// The root reads it; another machine's view of a new file may lag.
Seal read_seal(const Communicator& ranks, const std::filesystem::path& path) {
  Seal seal{.format = 0, .records = {}};
  std::optional<std::string> table;
  agree_on_root<InputError>(ranks, [&] { table = read_ending(path, seal); });
  seal.format = ranks.sum(seal.format);
  seal.start = ranks.sum(seal.start);
  seal.checksum = ranks.wrapping_sum(seal.checksum);
  std::optional<Records> records = records_in(ranks.first(table).value_or(""), seal.start);
  if (!records) throw damaged_checkpoint(path, mismatch);
  seal.records = std::move(*records);
  return seal;
}

void check_seal(const Communicator& ranks, const std::filesystem::path& path) {
  const Seal seal = read_seal(ranks, path);
  RawFile file(path, RawFile::Mode::read);
  compare_checksum(ranks, path, file, checksum_between(seal.records, seal.start, ranks, file), seal.checksum);
}

void check_records(const Communicator& ranks, const std::filesystem::path& path) {
  const Seal seal = read_seal(ranks, path);
  RawFile file(path, RawFile::Mode::read);
  for (const auto& [name, record] : seal.records)
    compare_checksum(ranks, path, file, checksum_within(record.place, ranks, file), record.checksum);
}

void compare_checksum(const Communicator& ranks, const std::filesystem::path& path, const RawFile& file,
                      std::uint64_t own_part, std::uint64_t expected) {
  if (const std::optional<std::string> cause = ranks.first(file.failure()))
    throw unreadable_checkpoint(path, *cause);
  if (ranks.wrapping_sum(own_part) != expected) throw damaged_checkpoint(path, mismatch);
}

}  // namespace yeenest
