#include "src/run/checkpoints/pass_files.hpp"

#include <fmt/format.h>

#include "src/base/agree.hpp"
#include "src/case/fitted_materials.hpp"
#include "src/output/checkpoint/seal.hpp"
#include "src/output/names.hpp"

namespace yeenest {
namespace {

constexpr const char* stamp_name = "ended_by";

/// The shorter name is that of the earlier pass.
std::vector<std::string> spread_names(const OutputFolder& folder) {
  std::vector<std::string> names = folder.list("", R"(checkpoint\.fields\d+\.h5)");
  std::ranges::sort(names, {}, [](const std::string& name) { return std::pair{name.size(), name}; });
  return names;
}

void rename_in(const OutputFolder& folder, const std::string& from, const std::string& to) {
  std::error_code error;
  std::filesystem::rename(folder.final_path(from), folder.final_path(to), error);
  if (error)
    throw RunError(
        fmt::format("{}: cannot be renamed: {}", folder.final_path(from).string(), error.message()));
}

}  // namespace

PassFiles::PassFiles(const Plan& plan, const OutputFolder& folder, const Communicator& ranks)
    : plan_(plan),
      folder_(folder),
      ranks_(ranks),
      fingerprints_(fingerprints(plan.model(), plan.time_step(), plan.substeps().counts())),
      checkpoints_(folder, ranks, fingerprints_, packed_fits(plan.model())),
      digest_(digest(plan.model())) {}

PassFiles::PassFiles(const PassFiles& all, const Communicator& group)
    : plan_(all.plan_),
      folder_(all.folder_),
      ranks_(group),
      fingerprints_(all.fingerprints_),
      checkpoints_(folder_, group, fingerprints_, packed_fits(plan_.model())),
      digest_(all.digest_),
      with_fields_(all.with_fields_),
      is_spread_(all.is_spread_) {}

bool PassFiles::has(const std::string& name) const {
  return ranks_.any(ranks_.is_root() && folder_.has(name));
}

bool PassFiles::has_records() const {
  return ranks_.any(ranks_.is_root() && !folder_.list("", R"(checkpoint\.pass\d+\.h5)").empty());
}

void PassFiles::look() {
  std::vector<std::string> names =
      ranks_.gather(ranks_.is_root() ? spread_names(folder_) : std::vector<std::string>{});
  if (has(checkpoint_name)) names.emplace_back(checkpoint_name);
  with_fields_.clear();
  for (const std::string& name : names) {
    const File file{name, checkpoints_.inspect(name)};
    const auto [known, is_new] = with_fields_.emplace(file.place.pass, file);
    if (is_new) continue;
    if (file.place.step > known->second.place.step) known->second = file;
    check_records(ranks_, folder_.final_path(known->second.name));  // before the other one goes
  }
}

bool PassFiles::was_spread() const { return ranks_.any(ranks_.is_root() && !spread_names(folder_).empty()); }

void PassFiles::spread() {
  if (std::exchange(is_spread_, true)) return;
  for (auto& [pass, file] : with_fields_) {
    if (file.name != checkpoint_name) continue;
    const std::string name = file.name = unfinished_pass_name(pass);
    agree_on_root<RunError>(ranks_, [&] { rename_in(folder_, checkpoint_name, name); });
  }
  if (ranks_.is_root()) folder_.remove(checkpoint_name);  // its pass has a later one
}

void PassFiles::gather() const {
  if (!is_spread_) return;
  agree_on_root<RunError>(ranks_, [&] {
    if (const std::vector<std::string> names = spread_names(folder_); !names.empty())
      rename_in(folder_, names.front(), checkpoint_name);
  });
}

std::optional<PassFiles::File> PassFiles::fields_of(const PassOrder& pass) const {
  const auto found = with_fields_.find(pass.index);
  if (found == with_fields_.end() || found->second.place.wavenumber != pass.place().wavenumber)
    return std::nullopt;
  return found->second;
}

std::optional<PassFiles::File> PassFiles::records_of(const PassOrder& pass) const {
  const std::string name = finished_pass_name(pass.index);
  if (!has(name)) return std::nullopt;
  const File file{name, checkpoints_.inspect(name)};
  return file.place.wavenumber == pass.place().wavenumber ? std::optional(file) : std::nullopt;
}

/// A double holds half of the digest exactly.
std::vector<double> PassFiles::stamp_of(const PassOrder& pass) const {
  std::vector<double> stamp{static_cast<double>(digest_ >> 32U), static_cast<double>(digest_ & UINT32_MAX)};
  if (pass.run) stamp.insert(stamp.end(), pass.run->is_needed.begin(), pass.run->is_needed.end());
  return stamp;
}

bool PassFiles::has_ended(const PassOrder& pass) const {
  const std::optional<File> file = records_of(pass);
  if (!file) return false;
  std::vector<double> stamp;
  restore(*file, [&](Archive& archive) {
    if (!archive.lacks(stamp_name)) archive.shared(stamp_name, stamp);
  });
  if (!ranks_.any(ranks_.is_root() && stamp == stamp_of(pass))) return false;
  check_records(ranks_, folder_.final_path(file->name));  // now, and not after the other passes have stepped
  return true;
}

void PassFiles::save_fields(const CheckpointPlace& place, const Checkpoints::State& state) {
  const std::string name = is_spread_ ? unfinished_pass_name(place.pass) : checkpoint_name;
  checkpoints_.save(name, place, plan_.checkpoint_bytes(), state);
  if (!is_spread_) with_fields_.clear();
  with_fields_[place.pass] = {name, place};
}

void PassFiles::save_records(const PassOrder& pass, std::int64_t step, const Checkpoints::State& state) {
  CheckpointPlace place = pass.place();
  place.step = step;
  std::vector<double> stamp = stamp_of(pass);
  checkpoints_.save(finished_pass_name(pass.index), place, 0, [&](Archive& archive) {
    state(archive);
    archive.shared(stamp_name, stamp);
  });
}

void PassFiles::drop_fields(const PassOrder& pass) {
  if (!is_spread_) return;
  if (ranks_.is_root()) folder_.remove(unfinished_pass_name(pass.index));
  with_fields_.erase(pass.index);
}

}  // namespace yeenest
