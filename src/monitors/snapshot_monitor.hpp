#pragma once

#include "src/monitors/cell_sampler.hpp"
#include "src/monitors/field_context.hpp"
#include "src/monitors/monitor.hpp"
#include "src/output/fields/field_series.hpp"
#include "src/scheme/stepper.hpp"

namespace yeenest {

/// Writes a frame every so many steps, as the run goes, and lists it at once, so that an unfinished run opens
/// too.
class SnapshotMonitor : public Monitor {
 public:
  SnapshotMonitor(Stepper& stepper, const FieldContext& context);

  std::int64_t interval() const override { return *context_.recording.every; }
  void sample_whole(std::int64_t step) override;
  void archive(Archive& archive, const std::string& name, std::int64_t step) override;
  void write(Hdf5File& file, const std::string& root) override;

 private:
  FieldSeries::Frame frame_at(std::int64_t step) const {
    return {step, static_cast<double>(step) * context_.time_step};
  }

  void add_midway(std::size_t part, double weight);
  std::vector<std::int64_t> steps_so_far() const;
  void write_index();

  FieldContext context_;
  CellSampler sampler_;
  FieldSeries series_;
  std::int64_t last_step_ = 0;
  bool has_index_ = false;  // one from before a restart may list later frames

  /// By part and component: H in grids with sub-steps, from the middle of the root's step.
  std::map<std::pair<std::size_t, std::size_t>, std::vector<double>> midway_;
};

}  // namespace yeenest
