#include "src/run/plan.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

#include "decomposition/agree.hpp"
#include "src/case/limits.hpp"
#include "src/case/units.hpp"
#include "src/case/validate.hpp"
#include "src/case/vec3.hpp"
#include "src/mesh/interface_checks.hpp"
#include "src/mesh/object_checks.hpp"
#include "src/monitors/spectrum.hpp"
#include "src/run/cost_model.hpp"
#include "src/run/pulses.hpp"
#include "src/run/time_step.hpp"
#include "src/sources/pulse.hpp"
#include "src/sources/total_field.hpp"

namespace yeenest {
namespace {

const Case& validated(const Case& model) {
  validate(model);
  return model;
}

/// Shares checks out among the ranks. All get the first error, or the warnings in the order of the items.
template <class Check>
void check_each(const Case& model, const Communicator& ranks, std::size_t items, Warnings& warnings,
                Check check) {
  Warnings own;
  agree<InputError>(ranks, [&] {
    for (std::size_t item = items * ranks.rank() / ranks.size();
         item < items * (ranks.rank() + 1) / ranks.size(); ++item) {
      check(static_cast<int>(item), own);
    }
  });
  // The copies of a repeated item would all say the same, but for a place in brackets.
  std::set<std::string> said;
  for (std::string& warning : ranks.gather(own)) {
    if (said.insert(warning.substr(0, warning.find('[', located(model, "", "").size()))).second)
      warnings.push_back(std::move(warning));
  }
}

}  // namespace

Plan::Plan(const Case& model, const Communicator& ranks, const CheckOptions& options)
    : model_(validated(model)),
      scene_(model, report_.warnings),
      partition_(partition_for(model, scene_, options.ranks.value_or(ranks.size()))),
      features_(model, scene_, report_.warnings) {
  report_.cells = scene_.hierarchy().uncovered_cells();
  describe_partition();
  check_geometry(ranks);
  choose_time_step(model, scene_, ranks, options.cfl, report_);
  check_frequencies(model, scene_, report_);
  count_steps();
  for (const auto& [key, waveform] : waveforms_of(model))
    sources_end_ = std::max(sources_end_, Pulse(waveform).end());
  for (std::size_t i = 0; i < model.plane_waves.size(); ++i) {
    sources_end_ = std::max(sources_end_, TotalField::end_time(scene_.hierarchy(), model.plane_waves[i],
                                                               features_.total_field_boxes[i]));
  }
}

void Plan::describe_partition() {
  for (int rank = 0; rank < partition_.ranks(); ++rank) {
    report_.partition.push_back(describe_rank(model_, scene_, partition_, rank));
    report_.bytes_per_rank = std::max(report_.bytes_per_rank, report_.partition.back().bytes);
  }
  report_.imbalance = partition_.imbalance();
}

void Plan::check_geometry(const Communicator& ranks) {
  Warnings& warnings = report_.warnings;
  check_each(model_, ranks, model_.subgrids.size(), warnings,
             [&](int i, Warnings& own) { check_interface(model_, scene_, i + 1, own); });

  check_each(model_, ranks, model_.objects.size(), warnings,
             [&](int i, Warnings& own) { check_object(model_, scene_, i, own); });

  const auto averaged = std::ranges::find(model_.subgrids, InterfaceRule::averaged, &Subgrid::rule);
  if (averaged != model_.subgrids.end() &&
      std::ranges::count(model_.ports, PortType::lumped, &Port::type) > 0) {
    warnings.push_back(located(model_, averaged->key + ".interface",
                               R"(a port or strip near an "averaged" interface drives its false )"
                               R"(resonances, which spoil S-parameters; "conforming" has none)"));
  }

  const Grid& root = scene_.hierarchy().root();
  const Box interior = grown(scene_.hierarchy().interior_bounds(), root.tolerance);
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

std::vector<int> Plan::driven_ports() const {
  if (!model_.s_parameters) return {0};
  std::vector<int> all(model_.ports.size());
  std::iota(all.begin(), all.end(), 1);
  return model_.s_parameters->excite.empty() ? all : model_.s_parameters->excite;
}

std::int64_t Plan::spectrum_interval(const std::vector<double>& frequencies) const {
  double highest = 0;
  for (const auto& [key, waveform] : waveforms_of(model_)) {
    const Pulse pulse(waveform);
    highest = std::max(highest, pulse.starts_smoothly() ? pulse.highest_frequency() : HUGE_VAL);
  }
  return sampling_interval(frequencies, highest, time_step());
}

}  // namespace yeenest
