#pragma once

#include "decomposition/communicator.hpp"
#include "decomposition/partition.hpp"
#include "src/mesh/scene.hpp"
#include "src/scheme/absorber.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// All that is decided about a case before a field is stepped. Every rank has the same plan.
class Plan {
 public:
  /// Collective. Throws InputError.
  Plan(const Case& model, const Communicator& ranks, const CheckOptions& options = {});

  const Case& model() const { return model_; }
  const Scene& scene() const { return scene_; }
  const Partition& partition() const { return partition_; }
  const Report& report() const { return report_; }
  double time_step() const { return report_.time_step; }
  RegionSettings region_settings() const;

  /// When the last pulse is over.
  double sources_end() const;

 private:
  void check_geometry(const Communicator& ranks);
  void count_steps();
  void check_pulses();
  void describe_partition();

  const Case& model_;
  Report report_;
  Scene scene_;
  Partition partition_;
};

/// Each pulse of a case, with its key.
std::vector<std::pair<std::string, Waveform>> waveforms_of(const Case& model);

}  // namespace yeenest
