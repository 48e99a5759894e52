#include "src/output/output_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <regex>

#include "src/base/diagnostics.hpp"
#include "src/base/units.hpp"
#include "src/output/names.hpp"

namespace yeenest {
namespace {

std::error_code last_error() { return {errno, std::generic_category()}; }

std::error_code flush_to_disk(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY);
  if (descriptor < 0) return last_error();
  const std::error_code error = fsync(descriptor) == 0 || errno == EINVAL ? std::error_code{} : last_error();
  close(descriptor);
  return error;
}

std::error_code write_file(const std::filesystem::path& path,
                           const std::function<void(std::ostream&)>& write) {
  std::ofstream file(path, std::ios::binary);
  write(file);
  file.close();
  return file ? std::error_code{} : last_error();
}

}  // namespace

bool OutputFolder::has(const std::string& name) const {
  std::error_code ignored;
  return std::filesystem::exists(final_path(name), ignored);
}

std::vector<std::string> OutputFolder::list(const std::string& subfolder, const std::string& pattern) const {
  const std::regex wanted(pattern);
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path_ / subfolder, ignored)) {
    if (std::regex_match(entry.path().filename().string(), wanted))
      names.push_back(std::filesystem::path(subfolder) / entry.path().filename());
  }
  return names;
}

void OutputFolder::make_subfolder(const std::string& name) const {
  std::error_code error;
  std::filesystem::create_directories(final_path(name), error);
  if (error)
    throw RunError(fmt::format("{}: cannot be made: {}", final_path(name).string(), error.message()));
}

void OutputFolder::require_space(const std::string& name, double bytes) const {
  remove_draft(name);
  std::error_code error;
  const auto available = static_cast<double>(std::filesystem::space(path_, error).available);
  if (error || bytes <= available) return;
  throw RunError(fmt::format("{}: no space left on the disk: it needs about {}, and {} are free",
                             final_path(name).string(), with_prefix(bytes, "B"),
                             with_prefix(available, "B")));
}

void OutputFolder::prepare() {
  std::error_code error;
  std::filesystem::create_directories(path_, error);
  if (!lock_.take(path_)) {
    throw input_error(
        Code{"folder_unusable"},
        fmt::format("{}: another run is writing there; choose another folder with -o", path_.string()));
  }
  if (!error) error = write_file(draft_path(summary_name), [](std::ostream& file) { file << "{}\n"; });
  remove_draft(summary_name);
  if (error)
    throw input_error(Code{"folder_unusable"},
                      fmt::format("{}: cannot write results here: {}; choose another folder with -o",
                                  path_.string(), error.message()));
}

void OutputFolder::publish(const std::string& name) const {
  std::error_code error = flush_to_disk(draft_path(name));
  if (!error) std::filesystem::rename(draft_path(name), final_path(name), error);
  if (error)
    throw RunError(fmt::format("{}: cannot be written: {}", final_path(name).string(), error.message()));
  flush_to_disk(path_);
}

void OutputFolder::write_text(const std::string& name, const std::string& text) const {
  stream_text(name, [&](std::ostream& file) { file << text; });
}

void OutputFolder::stream_text(const std::string& name,
                               const std::function<void(std::ostream&)>& write) const {
  if (const std::error_code error = write_file(draft_path(name), write)) {
    throw RunError(fmt::format("{}: cannot be written: {}", final_path(name).string(), error.message()));
  }
  publish(name);
}

void OutputFolder::remove(const std::string& name) const {
  std::error_code ignored;
  std::filesystem::remove(final_path(name), ignored);
}

void OutputFolder::remove_matching(const std::string& subfolder, const std::string& pattern) const {
  for (const std::string& name : list(subfolder, pattern)) remove(name);
}

}  // namespace yeenest
