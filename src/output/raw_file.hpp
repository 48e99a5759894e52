#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

namespace yeenest {

/// The bytes of a file that exists, as one rank reads or writes them. It is opened at the first transfer, so
/// a rank that has none costs the file system nothing. Nothing throws; after a failure, transfers do nothing.
class RawFile {
 public:
  enum class Mode { read, update };

  RawFile(std::filesystem::path path, Mode mode) : path_(std::move(path)), mode_(mode) {}
  RawFile(const RawFile&) = delete;
  RawFile& operator=(const RawFile&) = delete;
  ~RawFile();

  void read(std::int64_t start, std::span<std::byte> bytes);
  void write(std::int64_t start, std::span<const std::byte> bytes);

  /// Puts what was written on the disk.
  void close();

  /// The cause of the first failure.
  const std::optional<std::string>& failure() const { return failure_; }

 private:
  bool is_ready();
  void note_system_error();

  template <class Byte, class Call>
  void transfer(std::int64_t start, std::span<Byte> bytes, Call call);

  std::filesystem::path path_;
  Mode mode_;
  int descriptor_ = -1;
  std::optional<std::string> failure_;
};

}  // namespace yeenest
