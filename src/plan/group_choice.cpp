#include "src/plan/group_choice.hpp"

#include <fmt/format.h>

#include "src/plan/checks/checks.hpp"
#include "src/plan/job_memory.hpp"
#include "src/plan/memory_estimate.hpp"
#include "src/plan/sweep_cost.hpp"

namespace yeenest {
namespace {

// In updates of a plain cell, which take about 1.5 ns.
constexpr double neighbour_cost = 1000;   // the latency of a step's message
constexpr double halo_byte_cost = 0.5;    // to pack, send and unpack it
constexpr double setup_steps = 200;       // the set-up of a pass, in its own steps
constexpr double setup_files_cost = 1e7;  // and what it spends on files and collective calls

/// The model is rough, and one group needs the least memory and disk.
constexpr double least_speedup = 1.1;

/// The memory figure is an estimate, and to run out is worse than to be slow.
constexpr double memory_margin = 1.25;
constexpr double library_bytes = 55e6;

/// One pass on some number of ranks.
struct PassCost {
  double stepping = 0;
  double setup = 0;
  std::int64_t bytes_per_rank = 0;
};

/// Fields ring for a few times the length of their pulses.
double likely_steps(const Plan& plan) {
  const RunSettings& run = plan.model().run;
  const auto most = static_cast<double>(plan.report().steps.value_or(INT64_MAX));
  return run.decay || run.tolerance ? std::min(most, 3 * plan.sources_end() / plan.time_step()) : most;
}

PassCost cost_of(const Plan& plan, const Report& report) {
  double step = 0;
  double work = 0;
  for (const RankReport& rank : report.partition) {
    work = std::max(work, rank.cost);
    step = std::max(step, rank.cost + neighbour_cost * rank.neighbours +
                              halo_byte_cost * static_cast<double>(rank.halo_bytes));
  }
  return {step * likely_steps(plan), setup_steps * work + setup_files_cost, report.bytes_per_rank};
}

PassCost cost_on(const Plan& plan, const CostModel& costs, int ranks) {
  const Partition partition = partition_for(plan.model(), costs, plan.substeps(), ranks);
  const Layout layout = cheapest_layout(plan.model(), costs.hierarchy().root(), partition).layout;
  Report report = plan.report();
  report.partition.clear();
  report.bytes_per_rank = 0;
  for (int rank = 0; rank < ranks; ++rank) {
    report.partition.push_back(
        describe_rank(plan.model(), plan.scene(), layout, plan.substeps(), partition, rank));
  }
  add_bytes_beside_cells(plan, partition, report);
  return cost_of(plan, report);
}

bool has_room(const Plan& plan, const Communicator& ranks, std::int64_t bytes_per_rank) {
  if (plan.partition().ranks() != ranks.size()) return true;
  Report report = plan.report();
  report.partition[ranks.rank()].bytes = static_cast<std::int64_t>(
      std::min(1e18, memory_margin * static_cast<double>(bytes_per_rank) + library_bytes));
  try {
    require_memory(plan.model(), ranks, report);
  } catch (const InputError&) {
    return false;
  }
  return true;
}

int passes_of(const Plan& plan) {
  const std::optional<WavevectorRuns>& runs = plan.report().wavevector_runs;
  return static_cast<int>(plan.driven_ports().size()) * (runs ? runs->planned : 1);
}

/// Groups take the tasks in rounds. After passes, all ranks set each up once more to write its results.
RankGroups choose(const Plan& plan, const Communicator& ranks, int wanted, int tasks, bool are_passes) {
  if (wanted < 0) throw InputError(fmt::format("the number of groups cannot be negative, and is {}", wanted));
  const int all = plan.partition().ranks();
  const int most = std::min({all, tasks, wanted == fastest_groups ? all : wanted});
  RankGroups best{tasks, 1, 1, plan.report().bytes_per_rank};
  if (most <= 1) return best;

  const CostModel costs(plan.scene());
  const PassCost whole = cost_of(plan, plan.report());
  const auto rounds_of = [&](int groups) { return (tasks + groups - 1) / groups; };
  const auto with = [&](int groups) {
    const PassCost own = cost_on(plan, costs, all / groups);
    const double time =
        rounds_of(groups) * (own.stepping + own.setup) + own.setup + (are_passes ? tasks * whole.setup : 0);
    return RankGroups{tasks, groups, tasks * (whole.stepping + whole.setup) / time, own.bytes_per_rank};
  };
  std::vector<RankGroups> choices;  // the better first
  for (int groups = most; groups > 1; --groups) {
    const bool is_asked = groups == most && wanted != fastest_groups;
    if (!is_asked && rounds_of(groups - 1) == rounds_of(groups)) continue;
    const RankGroups choice = with(groups);
    if (wanted != fastest_groups || choice.speedup >= least_speedup) choices.push_back(choice);
  }
  if (wanted == fastest_groups) std::ranges::stable_sort(choices, std::greater{}, &RankGroups::speedup);
  const auto found = std::ranges::find_if(
      choices, [&](const RankGroups& choice) { return has_room(plan, ranks, choice.bytes_per_rank); });
  if (found != choices.end()) best = *found;
  best.limited_by_memory = found != choices.begin();
  return best;
}

}  // namespace

RankGroups choose_groups(const Plan& plan, const Communicator& ranks, int wanted, std::optional<int> passes) {
  return choose(plan, ranks, wanted, passes.value_or(passes_of(plan)), true);
}

RankGroups choose_groups_for_runs(const Plan& plan, const Communicator& ranks, int wanted, int runs) {
  return choose(plan, ranks, wanted, runs, false);
}

}  // namespace yeenest
