#pragma once

#include "src/monitors/probe_monitor.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// What the probes show of one pass, once its sources have ended.
struct RingDown {
  ResonanceSettings band;
  double start = 0;     ///< of the part of the traces that is used
  double duration = 0;  ///< zero if there is too little of it
  bool is_cut = false;  ///< the traces go on beyond what can be used
  std::vector<Resonance> resonances = {};
  std::vector<double> unresolved = {};  ///< frequencies at which something rings that is not among them

  /// Collective.
  void write(Hdf5File& file, const std::string& group) const;
};

struct RingDownTimes {
  double time_step = 0;
  std::int64_t steps = 0;
  double sources_end = 0;

  std::int64_t first_step() const;
  bool is_too_short() const;
};

/// The monitors are those of the case's probes, in their order. Collective, and the same on all ranks.
RingDown ring_down_of(const Case& model, const std::vector<const ProbeMonitor*>& monitors,
                      const RingDownTimes& times, const Communicator& ranks);

}  // namespace yeenest
