#pragma once

#include <cstdint>

#include "src/monitors/dft.hpp"
#include "src/monitors/settling.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// The first multiple of `interval` after `step`.
constexpr std::int64_t next_multiple(std::int64_t step, std::int64_t interval) {
  return step - step % interval + interval;
}

/// Records from the fields, and changes nothing.
class Monitor {
 public:
  Monitor() = default;
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;
  virtual ~Monitor() = default;

  /// Called at step 0 and after every step. Only pinned rows are sure to be at that step.
  virtual void sample(std::int64_t /*step*/) {}

  /// A monitor that reads many rows pins none. It names an interval instead, and at each multiple of that all
  /// rows are at the same step. Collective.
  virtual std::int64_t interval() const { return INT64_MAX; }
  virtual void sample_whole(std::int64_t /*step*/) {}

  /// Of its spectra at this step, if it has any. Collective, and the same on all ranks.
  virtual std::optional<Settling> settling(std::int64_t /*step*/, const Ending& /*ending*/) {
    return std::nullopt;
  }

  virtual void archive(Archive& archive, const std::string& name, std::int64_t step) = 0;

  /// Collective. Writes below the group `root`, which is empty or starts with "/".
  virtual void write(Hdf5File& file, const std::string& root) = 0;

  /// For the spectra that it sums as the run goes.
  void set_fade(const Fade& fade) { fade_ = fade; }

 protected:
  /// That at a step of the root.
  double faded(std::int64_t step, double time_step) const {
    return fade_(static_cast<double>(step) * time_step);
  }

 private:
  Fade fade_;
};

}  // namespace yeenest
