#include "src/run/plan.hpp"

#include <fmt/format.h>

#include <set>

#include "src/case/limits.hpp"
#include "src/case/units.hpp"
#include "src/case/validate.hpp"
#include "src/case/vec3.hpp"
#include "src/mesh/interface_checks.hpp"
#include "src/mesh/resolution.hpp"
#include "src/run/agree.hpp"
#include "src/run/cost_model.hpp"
#include "src/run/time_step.hpp"
#include "src/sources/pulse.hpp"

namespace yeenest {
namespace {

const Case& validated(const Case& model) {
  validate(model);
  return model;
}

/// Shares checks out among the ranks. All get the first error, or the warnings in the order of the items.
template <class Check>
void check_each(const Communicator& ranks, std::size_t items, Warnings& warnings, Check check) {
  Warnings own;
  agree<InputError>(ranks, [&] {
    for (std::size_t item = items * ranks.rank() / ranks.size();
         item < items * (ranks.rank() + 1) / ranks.size(); ++item) {
      check(static_cast<int>(item), own);
    }
  });
  // The copies of a repeated item would all say the same, so each key keeps its first warning of a kind.
  std::set<std::string> said;
  for (std::string& warning : ranks.gather(own)) {
    if (said.insert(warning.substr(0, warning.find('['))).second) warnings.push_back(std::move(warning));
  }
}

}  // namespace

std::vector<std::pair<std::string, Waveform>> waveforms_of(const Case& model) {
  std::vector<std::pair<std::string, Waveform>> waveforms;
  for (const CurrentSource& source : model.currents)
    waveforms.emplace_back(source.key + ".waveform", source.waveform);
  return waveforms;
}

Plan::Plan(const Case& model, const Communicator& ranks, const CheckOptions& options)
    : model_(validated(model)),
      scene_(model, report_.warnings),
      partition_(partition_for(model, scene_.hierarchy(), options.ranks.value_or(ranks.size()))) {
  report_.cells = scene_.hierarchy().uncovered_cells();
  describe_partition();
  check_geometry(ranks);
  choose_time_step(model, scene_, ranks, options.cfl, report_);
  check_pulses();
  count_steps();
}

void Plan::describe_partition() {
  for (int rank = 0; rank < partition_.ranks(); ++rank) {
    report_.partition.push_back(describe_rank(model_, scene_.hierarchy(), partition_, rank));
    report_.bytes_per_rank = std::max(report_.bytes_per_rank, report_.partition.back().bytes);
  }
  report_.imbalance = partition_.imbalance();
}

void Plan::check_geometry(const Communicator& ranks) {
  Warnings& warnings = report_.warnings;
  check_each(ranks, model_.subgrids.size(), warnings,
             [&](int i, Warnings& own) { check_interface(model_, scene_, i + 1, own); });

  const Grid& root = scene_.hierarchy().root();
  const Box interior = grown(root.bounds_of(scene_.hierarchy().interior(0)), root.tolerance);
  const char* absorbed = "lies in the absorber, where fields are not physical; move it or enlarge the grid";
  for (const CurrentSource& source : model_.currents) {
    if (!overlap(interior, source.box)) warnings.push_back(located(model_, source.key, absorbed));
  }
  for (const Probe& probe : model_.probes) {
    if (!std::ranges::all_of(probe.points, [&](const Vec3& point) { return contains(interior, point); })) {
      warnings.push_back(located(model_, probe.key, absorbed));
    }
  }
}

void Plan::check_pulses() {
  double highest = 0;
  for (const auto& [key, waveform] : waveforms_of(model_)) {
    const auto refuse_if_slow = [&, key = key](const char* name, double value, double seconds) {
      if (seconds / time_step() < 1e8) return;
      refuse(model_, key + name,
             fmt::format("at {:g} this takes {:.1e} steps of {}; a bare number is in hertz or seconds, "
                         "so give a unit, as in \"10 GHz\"",
                         value, seconds / time_step(), with_prefix(time_step(), "s")));
    };
    refuse_if_slow(".bandwidth", waveform.bandwidth, 1 / waveform.bandwidth);
    if (waveform.frequency > 0) refuse_if_slow(".frequency", waveform.frequency, 1 / waveform.frequency);
    if (waveform.delay) refuse_if_slow(".delay", *waveform.delay, *waveform.delay);
    highest = std::max(highest, waveform.frequency + waveform.bandwidth);
  }
  if (highest == 0) {
    report_.warnings.push_back(
        located(model_, "", "nothing drives the fields, so they stay zero; add a [[source]]"));
    return;
  }
  const double cells = c0 / highest / longest_optical_cell(scene_);
  report_.cells_per_wavelength = cells;
  if (cells < 8) {
    report_.warnings.push_back(
        located(model_, "grid",
                fmt::format("has as few as {:.2g} cells per wavelength at {}, the top of "
                            "the pulse's band; 15 or more give accurate results",
                            cells, with_prefix(highest, "Hz"))));
  }
}

void Plan::count_steps() {
  const RunSettings& run = model_.run;
  if (!run.steps && !run.duration) return;
  const double for_duration = std::ceil(run.duration.value_or(HUGE_VAL) / time_step() * (1 - 1e-12));
  const double steps = run.steps ? std::min(for_duration, static_cast<double>(*run.steps)) : for_duration;
  if (steps > limits::steps) {
    refuse(model_, steps == for_duration ? "run.duration" : "run.steps",
           fmt::format("needs {:.1e} steps, and the limit is {:.0e}; a bare duration is in seconds, so give "
                       "a unit, as in "
                       "\"5 ns\"",
                       steps, limits::steps));
  }
  report_.steps = static_cast<std::int64_t>(steps);
}

RegionSettings Plan::region_settings() const {
  double lowest = HUGE_VAL;
  for (const auto& [key, waveform] : waveforms_of(model_))
    lowest = std::min(lowest, std::max(waveform.frequency, waveform.bandwidth));
  return {time_step(), std::isfinite(lowest) ? lowest / 20 : 0};
}

double Plan::sources_end() const {
  double end = 0;
  for (const auto& [key, waveform] : waveforms_of(model_)) end = std::max(end, Pulse(waveform).end());
  return end;
}

}  // namespace yeenest
