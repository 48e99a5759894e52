#include "src/run/resonance_report.hpp"

#include <fmt/format.h>

#include "src/base/units.hpp"
#include "src/resonances/ring_down.hpp"
#include "src/run/pass/result_checks.hpp"

namespace yeenest {
namespace {

void warn_of_gaps(const RingDown& ring_down, const std::string& pass, Diagnostics& found) {
  const std::string traces =
      fmt::format("the {} after the sources' end", with_prefix(ring_down.duration, "s"));
  if (!ring_down.unresolved.empty()) {
    const auto [lowest, highest] = std::ranges::minmax(ring_down.unresolved);
    found.warn(
        Code{"resonances_unresolved"}, "resonances",
        fmt::format("{}something rings {} that {} cannot resolve into modes, and it is left out; {}, or "
                    "add probes",
                    pass,
                    lowest == highest
                        ? "near " + with_prefix(lowest, "Hz")
                        : fmt::format("from {} to {}", with_prefix(lowest, "Hz"), with_prefix(highest, "Hz")),
                    traces,
                    ring_down.is_cut ? "narrow the band, so that more of the run is used"
                                     : "lengthen the run, narrow the pulse"));
  } else if (ring_down.resonances.empty()) {
    found.warn(
        Code{"no_resonances"}, "resonances",
        fmt::format("{}no mode rings in this band in {}; move the sources and probes off its nodes, widen "
                    "the band, or for a low Q shorten the pulse",
                    pass, traces));
  }
}

}  // namespace

void report_resonances(const Plan& plan, const Simulation& simulation, Hdf5File& file, Summary& summary,
                       Diagnostics& found) {
  if (!plan.model().resonances) return;
  const RingDownTimes times{plan.time_step(), simulation.step(), plan.sources_end()};
  const RingDown ring_down = ring_down_of(plan.model(), simulation.probes(), times, file.ranks());
  ring_down.write(file, simulation.group() + "/resonances");
  for (const Resonance& resonance : ring_down.resonances)
    summary.resonances.emplace_back(resonance).driven_port = simulation.driven_port();

  const std::string pass = pass_prefix(simulation.driven_port());
  if (!times.is_too_short()) return warn_of_gaps(ring_down, pass, found);
  if (simulation.step() == plan.report().steps) return;  // `check` has said so
  found.warn(Code{"no_ring_down"}, "resonances",
             fmt::format("{}the fields had died away when the sources ended, at {}, so no resonances were "
                         "sought; shorten the pulse, or end the run by `duration`",
                         pass, with_prefix(plan.sources_end(), "s")));
}

}  // namespace yeenest
