#include "src/monitors/snapshot_monitor.hpp"

#include "src/output/names.hpp"

namespace yeenest {

SnapshotMonitor::SnapshotMonitor(const FieldContext& context)
    : context_(context),
      sampler_(context.domain, context.recording),
      series_(context.folder, context.domain.ranks(), context.domain.scene(), sampler_.parts(),
              context.stem + ".time", context.array_names({""})) {}

void SnapshotMonitor::sample_whole(std::int64_t step) {
  last_step_ = step;
  series_.write_frame(frame_at(step), [&](std::size_t part, std::size_t array) {
    const std::vector<double> values = sampler_.read(part, array);
    return std::vector<float>(values.begin(), values.end());
  });
}

void SnapshotMonitor::write(Hdf5File& file, const std::string& root) {
  std::vector<FieldSeries::Frame> frames;
  std::vector<std::int64_t> steps;
  for (std::int64_t step = interval(); step <= last_step_; step += interval())
    frames.push_back(frame_at(steps.emplace_back(step)));
  series_.write_index(frames);
  const std::string name = root + "/snapshots/" + path_part(context_.recording.name);
  file.put(name, steps);
  file.set_attribute(name, "files", series_path(context_.stem + ".time"));
}

}  // namespace yeenest
