#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "decomposition/mpi_runtime.hpp"
#include "src/base/agree.hpp"
#include "src/base/diagnostics.hpp"
#include "src/case/fingerprint.hpp"
#include "src/output/names.hpp"
#include "src/output/read_results.hpp"
#include "src/output/sweep_table.hpp"
#include "src/run/checkpoint_timer.hpp"
#include "src/run/prepare_folder.hpp"
#include "src/run/run.hpp"
#include "src/scheme/timers.hpp"

namespace yeenest {
namespace {

std::vector<std::string> settings_of(const std::vector<Variation>& variations,
                                     const std::vector<std::string>& values) {
  std::vector<std::string> settings(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) settings[i] = variations[i].key + "=" + values[i];
  return settings;
}

Case case_with(const std::filesystem::path& file, std::vector<std::string> overrides,
               const std::vector<std::string>& settings) {
  overrides.insert(overrides.end(), settings.begin(), settings.end());
  return read_case_on_all_ranks(file, overrides);
}

/// The same for cases that differ only in their angle. Those with records need runs of their own.
std::optional<std::uint64_t> family_of(Case model) {
  if (!model.floquet || !model.floquet->theta || !model.probes.empty() || !model.fields.empty())
    return std::nullopt;
  model.floquet->theta = 0;
  model.source.clear();
  return digest(model);
}

/// Returns its family.
std::optional<std::uint64_t> check_point(const std::filesystem::path& file, const SweepOptions& options,
                                         const std::vector<std::string>& settings) {
  try {
    const Case model = case_with(file, options.overrides, settings);
    check(model);
    if (!SweepTable::has_rows_for(model))
      throw input_error(Code{"nothing_to_gather"},
                        "there is nothing to gather; add [s_parameters], or `frequencies` to a probe");
    return family_of(model);
  } catch (const InputError& error) {
    std::vector<Diagnostic> mistakes = error.diagnostics();
    for (Diagnostic& mistake : mistakes)
      mistake.message = fmt::format("with {}: {}", fmt::join(settings, ", "), mistake.message);
    throw InputError(std::move(mistakes));
  }
}

}  // namespace

bool sweep(const std::filesystem::path& case_file, const SweepOptions& options) {
  const Stopwatch watch;
  const Communicator ranks = session_ranks();
  std::vector<Variation> variations(options.variations.size());
  std::ranges::transform(options.variations, variations.begin(), parse_variation);
  const std::vector<std::vector<std::string>> points = combinations_of(variations);
  std::vector<std::optional<std::uint64_t>> families(points.size());
  std::ranges::transform(points, families.begin(), [&](const std::vector<std::string>& values) {
    return check_point(case_file, options, settings_of(variations, values));
  });
  OutputFolder folder(options.run.output);
  agree_on_root<InputError>(ranks, [&] { prepare_for_sweep(folder, options.run); });

  SweepTable table(variations);
  std::optional<double> last_setup;
  std::map<std::size_t, Summary> summaries;  // of the points that have been run here
  const auto run_family = [&](std::size_t first, const Case& model, const RunOptions& own) {
    std::vector<std::size_t> members{first};
    std::vector<OtherAngle> others;
    for (std::size_t index = first + 1; families[first] && index < points.size(); ++index) {
      if (families[index] != families[first]) continue;
      members.push_back(index);
      others.push_back({case_with(case_file, options.overrides, settings_of(variations, points[index])),
                        folder.final_path(point_name(index))});
    }
    for (auto member = members.begin(); Summary & summary : run_with(model, own, others))
      summaries[*member++] = std::move(summary);
  };
  for (std::size_t index = 0; index < points.size(); ++index) {
    const SweepPoint point{index, points.size(), settings_of(variations, points[index]),
                           folder.final_path(point_name(index))};
    const Case model = case_with(case_file, options.overrides, point.settings);
    RunOptions own = options.run;
    own.output = point.output;
    if (own.wall_time) *own.wall_time -= watch.seconds();
    own.restart = own.restart && ranks.any(ranks.is_root() && folder.has(point_name(index)));
    const bool is_done = summaries.contains(index) ||
                         (own.restart && ranks.any(ranks.is_root() && holds_results_of(own.output, model)));
    // Points may be too short to notice a stop by themselves.
    if (!is_done && last_setup &&
        ranks.any(is_out_of_time(options.run, watch.seconds(), *last_setup) ||
                  (own.stop_requested && own.stop_requested())))
      return false;
    if (options.before_point) options.before_point(point);
    if (!is_done) run_family(index, model, own);
    if (const auto own_run = summaries.extract(index)) {
      const Summary& summary = own_run.mapped();
      if (options.after_run) options.after_run(point, summary);
      if (!summary.finished) return false;
      last_setup = summary.setup_seconds;
    }
    agree_on_root<RunError>(ranks, [&] { table.add_point(points[index], model, own.output); });
  }
  agree_on_root<RunError>(ranks, [&] { folder.write_text(sweep_table_name, table.text()); });
  return true;
}

}  // namespace yeenest
