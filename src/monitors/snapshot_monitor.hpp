#pragma once

#include "src/monitors/cell_sampler.hpp"
#include "src/monitors/field_context.hpp"
#include "src/monitors/monitor.hpp"
#include "src/output/field_series.hpp"

namespace yeenest {

/// Writes a frame every so many steps, as the run goes.
class SnapshotMonitor : public Monitor {
 public:
  explicit SnapshotMonitor(const FieldContext& context);

  std::int64_t interval() const override { return *context_.recording.every; }
  void sample_whole(std::int64_t step) override;
  void archive(Archive& /*archive*/, const std::string& /*name*/, std::int64_t step) override {
    last_step_ = step;
  }
  void write(Hdf5File& file, const std::string& root) override;

 private:
  FieldSeries::Frame frame_at(std::int64_t step) const {
    return {step, static_cast<double>(step) * context_.time_step};
  }

  FieldContext context_;
  CellSampler sampler_;
  FieldSeries series_;
  std::int64_t last_step_ = 0;
};

}  // namespace yeenest
