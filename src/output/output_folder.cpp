#include "src/output/output_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

#include "yeenest/errors.hpp"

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

std::error_code write_file(const std::filesystem::path& path, const std::string& text) {
  std::ofstream file(path, std::ios::binary);
  file << text;
  file.close();
  return file ? std::error_code{} : last_error();
}

}  // namespace

bool OutputFolder::has(const std::string& name) const {
  std::error_code ignored;
  return std::filesystem::exists(final_path(name), ignored);
}

void OutputFolder::prepare() const {
  std::error_code error;
  std::filesystem::create_directories(path_, error);
  if (!error) error = write_file(draft_path("summary.json"), "{}\n");
  remove("summary.json.partial");
  if (error)
    throw InputError(fmt::format("{}: cannot write results here: {}; choose another folder with -o",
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
  if (const std::error_code error = write_file(draft_path(name), text)) {
    throw RunError(fmt::format("{}: cannot be written: {}", final_path(name).string(), error.message()));
  }
  publish(name);
}

void OutputFolder::remove(const std::string& name) const {
  std::error_code ignored;
  std::filesystem::remove(final_path(name), ignored);
}

}  // namespace yeenest
