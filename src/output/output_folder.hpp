#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace yeenest {

/// The folder of a run's files. A file is written under a draft name, and gets its final name only when it is
/// whole and on disk. Methods that change the folder are for one rank to call.
class OutputFolder {
 public:
  explicit OutputFolder(std::filesystem::path path) : path_(std::move(path)) {}

  std::filesystem::path final_path(const std::string& name) const { return path_ / name; }
  std::filesystem::path draft_path(const std::string& name) const { return path_ / (name + ".partial"); }
  bool has(const std::string& name) const;

  /// Creates the folder and proves that it can be written. Throws InputError.
  void prepare() const;

  /// These throw RunError.
  void publish(const std::string& name) const;
  void write_text(const std::string& name, const std::string& text) const;

  void remove(const std::string& name) const;

 private:
  std::filesystem::path path_;
};

}  // namespace yeenest
