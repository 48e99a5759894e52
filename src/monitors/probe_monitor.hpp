#pragma once

#include <deque>

#include "src/monitors/dft.hpp"
#include "src/monitors/monitor.hpp"
#include "src/scheme/stepper.hpp"

namespace yeenest {

/// The trace and spectrum of a probe. Each point is read by one rank, from its own samples and ghosts.
class ProbeMonitor : public Monitor {
 public:
  ProbeMonitor(Stepper& stepper, const Probe& probe);

  /// The values that the ranks join at a time to write them, unless the points alone are more.
  static constexpr std::int64_t joined_values = 65536;

  void sample(std::int64_t step) override;
  std::optional<Settling> settling(std::int64_t step, const Ending& ending) override;
  void archive(Archive& archive, const std::string& name, std::int64_t step) override;
  void write(Hdf5File& file, const std::string& root) override;

  /// At one of the probe's points, from step 0. Collective, and the same on all ranks.
  std::vector<double> trace_at(std::size_t index) const;

 private:
  struct Point {
    std::size_t index = 0;  // along the probe
    std::vector<std::pair<std::size_t, double>> terms;
    int grid = 0;
    double lag = 0;                     // see Stencil
    std::optional<double> midway = {};  // H in a grid with sub-steps, from the middle of the root's step
  };

  double value_at(const Point& point) const;
  template <class Entry>
  void write_table(Hdf5File& file, const std::string& name, std::int64_t height, Entry entry) const;
  static std::vector<Point> own_points(Domain& domain, const Probe& probe);

  const Domain& domain_;
  const Probe& probe_;
  double time_step_;
  std::vector<Point> points_;
  std::int64_t samples_ = 0;
  std::vector<double> latest_;  // of each own point
  std::deque<double> trace_;    // [time][own point]; it grows without a second copy
  RunningDft spectrum_;
};

}  // namespace yeenest
