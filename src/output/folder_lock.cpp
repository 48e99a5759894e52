#include "src/output/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <utility>

namespace yeenest {
namespace {

constexpr const char* lock_name = ".yeenest.lock";

/// It opens the path, as NFS may answer a mere stat() from its cache.
bool is_file_at(int descriptor, const std::filesystem::path& path) {
  const int again = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (again < 0) return false;
  struct stat held {};
  struct stat named {};
  const bool is_same =
      fstat(descriptor, &held) == 0 && fstat(again, &named) == 0 && held.st_ino == named.st_ino;
  close(again);
  return is_same;
}

}  // namespace

FolderLock::~FolderLock() {
  if (file_ >= 0) {
    unlink(path_.c_str());
    close(file_);
  }
  if (folder_ >= 0) close(folder_);
}

bool FolderLock::take(const std::filesystem::path& folder) {
  // This one holds on one machine only, but also where there are no record locks, and against the first
  // release.
  folder_ = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (folder_ >= 0 && flock(folder_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) return false;
  std::error_code ignored;
  path_ = std::filesystem::absolute(folder / lock_name, ignored);
  return lock_file();
}

bool FolderLock::lock_file() {
  // A run that ends removes the file, and may do so after it was opened here.
  constexpr int most_tries = 8;
  for (int tries = 0; tries < most_tries; ++tries) {
    file_ = open(path_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file_ < 0) return true;
    fchmod(file_, 0666);  // so that other users of a shared folder can ask for the lock too
    struct flock whole {};
    whole.l_type = F_WRLCK;
    const bool is_locked = fcntl(file_, F_OFD_SETLK, &whole) == 0;
    const bool is_taken = !is_locked && (errno == EAGAIN || errno == EACCES);
    if (is_locked ? is_file_at(file_, path_) : !is_taken) return true;
    close(std::exchange(file_, -1));
    if (is_taken) return false;
  }
  return true;
}

}  // namespace yeenest
