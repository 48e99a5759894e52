#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "src/output/folder_lock.hpp"

namespace yeenest {

/// The folder of a run's files. A file is written under a draft name, and gets its final name only when it is
/// whole and on disk. Methods that change the folder are for one rank to call.
class OutputFolder {
 public:
  explicit OutputFolder(std::filesystem::path path) : path_(std::move(path)) {}

  const std::filesystem::path& path() const { return path_; }

  std::filesystem::path final_path(const std::string& name) const { return path_ / name; }
  std::filesystem::path draft_path(const std::string& name) const { return path_ / (name + ".partial"); }
  bool has(const std::string& name) const;

  /// Creates the folder, proves that it can be written, and keeps other runs out of it. Throws InputError.
  void prepare();

  /// The files in a subfolder, or in the folder itself, whose names match a regular expression.
  std::vector<std::string> list(const std::string& subfolder, const std::string& pattern) const;

  /// These throw RunError.
  void make_subfolder(const std::string& name) const;
  void require_space(const std::string& name, double bytes) const;
  void publish(const std::string& name) const;
  void write_text(const std::string& name, const std::string& text) const;
  void stream_text(const std::string& name, const std::function<void(std::ostream&)>& write) const;

  void remove(const std::string& name) const;
  void remove_matching(const std::string& subfolder, const std::string& pattern) const;
  void remove_draft(const std::string& name) const { remove(name + ".partial"); }

 private:
  std::filesystem::path path_;
  FolderLock lock_;
};

}  // namespace yeenest
