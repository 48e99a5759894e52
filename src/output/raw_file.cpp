#include "src/output/raw_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <utility>

namespace yeenest {

RawFile::~RawFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void RawFile::note_system_error() { failure_ = failure_.value_or(std::generic_category().message(errno)); }

bool RawFile::is_ready() {
  if (descriptor_ < 0 && !failure_) {
    // Opening the folder makes an NFS client look the name up again. It may remember an earlier draft of that
    // name, which is by now the published file.
    if (const int folder = open(path_.parent_path().c_str(), O_RDONLY | O_CLOEXEC); folder >= 0)
      ::close(folder);
    descriptor_ = open(path_.c_str(), (mode_ == Mode::read ? O_RDONLY : O_RDWR) | O_CLOEXEC);
    if (descriptor_ < 0) note_system_error();
  }
  return !failure_;
}

template <class Byte, class Call>
void RawFile::transfer(std::int64_t start, std::span<Byte> bytes, Call call) {
  while (!bytes.empty() && is_ready()) {
    const ssize_t moved = call(descriptor_, bytes.data(), bytes.size(), start);
    if (moved > 0) {
      start += moved;
      bytes = bytes.subspan(moved);
    } else if (moved == 0) {
      failure_ = "it ends early on one of the machines";
    } else if (errno != EINTR) {
      note_system_error();
    }
  }
}

void RawFile::read(std::int64_t start, std::span<std::byte> bytes) { transfer(start, bytes, pread); }
void RawFile::write(std::int64_t start, std::span<const std::byte> bytes) { transfer(start, bytes, pwrite); }

void RawFile::close() {
  if (descriptor_ < 0) return;
  if (mode_ == Mode::update && !failure_ && fsync(descriptor_) != 0 && errno != EINVAL) note_system_error();
  if (::close(std::exchange(descriptor_, -1)) != 0) note_system_error();
}

}  // namespace yeenest
