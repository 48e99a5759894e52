#pragma once

#include <filesystem>

namespace yeenest {

/// Keeps other runs out of a folder, also from other machines. It is a record lock on a file there, which NFS
/// passes to its server. The system drops it when the process ends in any way, so the file alone locks
/// nothing.
class FolderLock {
 public:
  FolderLock() = default;
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

  /// False if another run has the folder. Where the file system has no locks, the run goes on without one.
  bool take(const std::filesystem::path& folder);

 private:
  bool lock_file();

  std::filesystem::path path_;
  int folder_ = -1;
  int file_ = -1;
};

}  // namespace yeenest
