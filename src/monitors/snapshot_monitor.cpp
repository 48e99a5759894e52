#include "src/monitors/snapshot_monitor.hpp"

#include "src/monitors/midway.hpp"
#include "src/output/names.hpp"

namespace yeenest {

SnapshotMonitor::SnapshotMonitor(Stepper& stepper, const FieldContext& context)
    : context_(context),
      sampler_(context.domain, context.recording),
      series_(context.folder, context.domain.ranks(), context.domain.scene(), sampler_.parts(),
              context.stem + ".time", context.array_names({""}), context.packs_subgrids) {
  series_.write_mesh();
  for (std::size_t part = 0; part < sampler_.parts().size(); ++part) {
    if (sampler_.parts()[part].own.empty()) continue;
    watch_midway(stepper, sampler_.parts()[part].grid, [this, part, &stepper](double weight) {
      if ((stepper.step() + 1) % *context_.recording.every == 0) add_midway(part, weight);
    });
  }
}

void SnapshotMonitor::add_midway(std::size_t part, double weight) {
  for (std::size_t component = 0; component < context_.recording.components.size(); ++component) {
    if (!context_.is_late(component, sampler_.parts()[part].grid)) continue;
    const std::vector<double> values = sampler_.read(part, component);
    std::vector<double>& sums = midway_[{part, component}];
    sums.resize(values.size());
    for (std::size_t cell = 0; cell < values.size(); ++cell) sums[cell] += weight * values[cell];
  }
}

void SnapshotMonitor::sample_whole(std::int64_t step) {
  last_step_ = step;
  series_.write_frame(frame_at(step), [&](std::size_t part, std::size_t array) {
    const auto midway = midway_.extract({part, array});
    const std::vector<double> values = midway ? std::move(midway.mapped()) : sampler_.read(part, array);
    return std::vector<float>(values.begin(), values.end());
  });
  if (!has_index_ || !series_.extend_index(frame_at(step))) write_index();
}

/// The mesh has just been written anew, perhaps in another layout than the stored index names.
void SnapshotMonitor::archive(Archive& archive, const std::string& /*name*/, std::int64_t step) {
  last_step_ = step;
  if (archive.is_restoring() && step >= interval()) write_index();
}

std::vector<std::int64_t> SnapshotMonitor::steps_so_far() const {
  std::vector<std::int64_t> steps;
  for (std::int64_t step = interval(); step <= last_step_; step += interval()) steps.push_back(step);
  return steps;
}

void SnapshotMonitor::write_index() {
  std::vector<FieldSeries::Frame> frames;
  for (const std::int64_t step : steps_so_far()) frames.push_back(frame_at(step));
  series_.write_index(frames);
  has_index_ = true;
}

void SnapshotMonitor::write(Hdf5File& file, const std::string& root) {
  write_index();
  const std::string name = root + "/snapshots/" + path_part(context_.recording.name);
  file.put(name, steps_so_far());
  file.set_attribute(name, "files", series_path(context_.stem + ".time"));
}

}  // namespace yeenest
