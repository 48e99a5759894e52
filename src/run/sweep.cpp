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
#include "src/plan/group_choice.hpp"
#include "src/run/checkpoints/checkpoint_timer.hpp"
#include "src/run/prepare_folder.hpp"
#include "src/run/run.hpp"
#include "src/run/side_by_side.hpp"
#include "src/scheme/timers.hpp"

namespace yeenest {
namespace {

/// The same for cases that differ only in their angle. Those with records need runs of their own.
std::optional<std::uint64_t> family_of(Case model) {
  if (!model.floquet || !model.floquet->theta || !model.probes.empty() || !model.fields.empty())
    return std::nullopt;
  model.floquet->theta = 0;
  model.source.clear();
  return digest(model);
}

class Sweep {
 public:
  Sweep(const std::filesystem::path& case_file, const SweepOptions& options)
      : case_file_(case_file), options_(options), ranks_(session_ranks()), folder_(options.run.output) {
    std::ranges::transform(options.variations, std::back_inserter(variations_), parse_variation);
    for (std::vector<std::string>& values : combinations_of(variations_))
      points_.push_back({std::move(values)});
  }

  bool run() {
    for (std::size_t index = 0; index < points_.size(); ++index) check_point(index);
    const int groups = choose();
    agree_on_root<InputError>(ranks_, [&] { prepare_for_sweep(folder_, options_.run); });
    SweepTable table(variations_);
    const auto gather = [&](std::size_t index, const Case& model) {
      agree_on_root<RunError>(ranks_,
                              [&] { table.add_point(points_[index].values, model, output_of(index)); });
    };
    if (groups == 1) {
      if (!run_share({ranks_, 0, 1, options_.run}, gather)) return false;
    } else {
      bool is_finished = false;
      work_in_groups(ranks_, groups, options_.run, [&](const Group& group) {
        is_finished = run_share(group, [](std::size_t, const Case&) {});
      });
      if (ranks_.any(!is_finished)) return false;
      for (std::size_t index = 0; index < points_.size(); ++index) gather(index, case_of(index));
    }
    agree_on_root<RunError>(ranks_, [&] { folder_.write_text(sweep_table_name, table.text()); });
    return true;
  }

 private:
  struct Point {
    std::vector<std::string> values;
    std::optional<std::uint64_t> family = {};
    bool has_begun = false;  // in an earlier job
    bool is_done = false;
    int run = 0;  // the number of the one that gives its results, among those that are left
    std::int64_t bytes_per_rank = 0;
  };

  std::vector<std::string> settings_of(std::size_t index) const {
    std::vector<std::string> settings = points_[index].values;
    for (std::size_t i = 0; i < settings.size(); ++i) settings[i] = variations_[i].key + "=" + settings[i];
    return settings;
  }

  Case case_of(std::size_t index) const {
    std::vector<std::string> overrides = options_.overrides;
    std::ranges::move(settings_of(index), std::back_inserter(overrides));
    return read_case_on_all_ranks(case_file_, overrides);
  }

  std::filesystem::path output_of(std::size_t index) const { return folder_.final_path(point_name(index)); }

  void check_point(std::size_t index) {
    Point& point = points_[index];
    try {
      const Case model = case_of(index);
      point.bytes_per_rank = check(model).bytes_per_rank;
      if (!SweepTable::has_rows_for(model))
        throw input_error(Code{"nothing_to_gather"},
                          "there is nothing to gather; add [s_parameters], or `frequencies` to a probe");
      point.family = family_of(model);
      point.has_begun =
          options_.run.restart && ranks_.any(ranks_.is_root() && folder_.has(point_name(index)));
      point.is_done =
          point.has_begun && ranks_.any(ranks_.is_root() && holds_results_of(output_of(index), model));
    } catch (const InputError& error) {
      std::vector<Diagnostic> mistakes = error.diagnostics();
      for (Diagnostic& mistake : mistakes)
        mistake.message = fmt::format("with {}: {}", fmt::join(settings_of(index), ", "), mistake.message);
      throw InputError(std::move(mistakes));
    }
    if (const auto known = point.family ? family_runs_.find(*point.family) : family_runs_.end();
        known != family_runs_.end()) {
      point.run = known->second;
    } else if (!point.is_done) {
      point.run = runs_++;
      if (point.family) family_runs_[*point.family] = point.run;
    }
  }

  /// The groups for points, by the largest point. With one, each point may have groups for its passes.
  int choose() const {
    const int wanted = options_.run.groups;
    if (wanted == 1 || (wanted >= 0 && std::min(ranks_.size(), runs_) <= 1)) return 1;
    const Case model =
        case_of(std::ranges::max_element(points_, {}, &Point::bytes_per_rank) - points_.begin());
    const Plan plan(model, ranks_);
    const RankGroups of_points = choose_groups_for_runs(plan, ranks_, wanted, runs_);
    const RankGroups of_passes = choose_groups(plan, ranks_, wanted);
    const bool are_passes_better = wanted == fastest_groups ? of_passes.speedup > of_points.speedup
                                                            : of_passes.groups > of_points.groups;
    return are_passes_better ? 1 : of_points.groups;
  }

  /// The summaries by their points.
  std::map<std::size_t, Summary> run_family(std::size_t first, const Case& model, const RunOptions& options,
                                            bool has_progressed) const {
    std::vector<std::size_t> members{first};
    std::vector<OtherAngle> others;
    for (std::size_t index = first + 1; points_[first].family && index < points_.size(); ++index) {
      if (points_[index].family != points_[first].family) continue;
      members.push_back(index);
      others.push_back({case_of(index), output_of(index)});
    }
    std::map<std::size_t, Summary> summaries;
    for (auto member = members.begin(); Summary & summary : run_with(model, options, others, has_progressed))
      summaries[*member++] = std::move(summary);
    return summaries;
  }

  /// A group's points in turn. False if it had to stop.
  bool run_share(const Group& group, const std::function<void(std::size_t, const Case&)>& when_done) const {
    std::optional<double> last_setup;
    std::map<std::size_t, Summary> summaries;  // of the points that have been run here
    for (std::size_t index = 0; index < points_.size(); ++index) {
      if (points_[index].run % group.count != group.index) continue;
      const SweepPoint point{index,       points_.size(),       settings_of(index), output_of(index),
                             group.count, group.ranks.is_root()};
      const Case model = case_of(index);
      RunOptions own = group.options;
      own.output = point.output;
      if (own.wall_time) *own.wall_time -= watch_.seconds();
      own.restart = points_[index].has_begun;
      const bool is_done = points_[index].is_done || summaries.contains(index);
      // Points may be too short to notice a stop by themselves.
      if (!is_done && last_setup &&
          group.ranks.any(is_out_of_time(options_.run, watch_.seconds(), *last_setup) ||
                          (own.stop_requested && own.stop_requested())))
        return false;
      if (options_.before_point) options_.before_point(point);
      if (!is_done) summaries.merge(run_family(index, model, own, last_setup.has_value()));
      if (const auto own_run = summaries.extract(index)) {
        const Summary& summary = own_run.mapped();
        if (options_.after_run) options_.after_run(point, summary);
        if (!summary.finished) return false;
        last_setup = summary.setup_seconds;
      }
      when_done(index, model);
    }
    return true;
  }

  const Stopwatch watch_;
  const std::filesystem::path& case_file_;
  const SweepOptions& options_;
  Communicator ranks_;
  OutputFolder folder_;
  std::vector<Variation> variations_;
  std::vector<Point> points_;
  std::map<std::uint64_t, int> family_runs_;
  int runs_ = 0;
};

}  // namespace

bool sweep(const std::filesystem::path& case_file, const SweepOptions& options) {
  return Sweep(case_file, options).run();
}

}  // namespace yeenest
