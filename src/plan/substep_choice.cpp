#include "src/plan/substep_choice.hpp"

#include <map>

#include "src/base/limits.hpp"

namespace yeenest {
namespace {

/// What the case says of a grid's sub-steps; none if they are free.
std::optional<int> given_substeps(const Case& model, int grid, bool is_local) {
  if (grid == 0) return 1;
  const Subgrid& subgrid = model.subgrids[grid - 1];
  if (is_local && subgrid.rule == InterfaceRule::conforming) return subgrid.substeps;
  return subgrid.substeps.value_or(1);
}

Substeps substeps_with(int free_count, const Case& model, const Hierarchy& hierarchy, bool is_local) {
  std::vector<int> counts(hierarchy.size());
  for (int grid = 0; grid < hierarchy.size(); ++grid)
    counts[grid] = given_substeps(model, grid, is_local).value_or(free_count);
  return {hierarchy, std::move(counts)};
}

/// For a given step of the root, each subgrid's best count does not depend on its siblings'. So the tree is
/// solved from its leaves, for each of many such steps.
class Search {
 public:
  Search(const Case& model, const CostModel& costs, const StepLimits& step_limits)
      : model_(model),
        hierarchy_(costs.hierarchy()),
        costs_(costs),
        plain_(step_limits.plain()),
        // More sub-steps lighten the parent more, so these limits hold for any count.
        around_links_(step_limits.around_links(substeps_with(limits::substeps, model, hierarchy_, true))),
        longest_(hierarchy_.size()) {
    find_longest(0);
  }

  Substeps best_at(double root_step) {
    root_step_ = root_step;
    known_.clear();
    std::vector<int> counts(hierarchy_.size(), 1);
    fill(0, 1, counts);
    return {hierarchy_, std::move(counts)};
  }

  Substeps best() {
    Substeps best = substeps_with(1, model_, hierarchy_, true);
    double least = work_per_second(best);
    // A step of under half the longest could be doubled, and the counts with it.
    constexpr int trials = 200;
    for (int trial = 0; trial <= trials && std::isfinite(longest_[0]); ++trial) {
      Substeps found = best_at(longest_[0] * std::pow(0.4, static_cast<double>(trial) / trials));
      const double work = work_per_second(found);
      if (work >= least * (1 - rounding)) continue;
      least = work;
      best = std::move(found);
    }
    return best;
  }

 private:
  static constexpr double rounding = 1e-9;

  /// A step that is given may be too long for every count. Then the least excess wins, and the singular
  /// values decide.
  struct Outcome {
    double excess = 0;  // over the limits, as shares of them
    double work = 0;    // in a step of the root
    int substeps = 1;

    auto operator<=>(const Outcome&) const = default;
  };

  static double excess(double step, double limit) {
    return step > limit * (1 + rounding) ? step / limit - 1 : 0;
  }

  /// The longest step that a grid can take with any choice below it.
  double find_longest(int grid) {
    double longest = plain_[grid];
    for (const int child : hierarchy_.children(grid)) {
      const std::optional<int> given = given_substeps(model_, child, true);
      const double alone = find_longest(child);
      const double linked = std::min(around_links_[child], given.value_or(limits::substeps) * alone);
      longest = std::min(longest, given == 1 ? alone : given ? linked : std::max(alone, linked));
    }
    // A grid that its children cover has no cell to ask for a longer step than theirs.
    if (!std::isfinite(plain_[grid])) {
      for (const int child : hierarchy_.children(grid))
        longest = std::min(longest, given_substeps(model_, child, true).value_or(1) * longest_[child]);
    }
    return longest_[grid] = longest;
  }

  /// Of a subgrid and all within it, if its parent takes so many steps in one of the root's.
  Outcome outcome_with(int substeps, int grid, double parent_steps) {
    const double steps = parent_steps * substeps;
    Outcome outcome{excess(root_step_ / steps, plain_[grid]), costs_.per_step(grid) * steps, substeps};
    if (substeps > 1) {
      outcome.excess += excess(root_step_ / parent_steps, around_links_[grid]);
      outcome.work += costs_.of_link(grid) * parent_steps;
    }
    for (const int child : hierarchy_.children(grid)) {
      const Outcome inner = best_outcome(child, steps);
      outcome.excess += inner.excess;
      outcome.work += inner.work;
    }
    return outcome;
  }

  Outcome best_outcome(int grid, double parent_steps) {
    const bool is_leaf = hierarchy_.children(grid).empty();
    if (const auto known = known_.find({grid, parent_steps}); known != known_.end()) return known->second;
    const std::optional<int> given = given_substeps(model_, grid, true);
    Outcome best = outcome_with(given.value_or(1), grid, parent_steps);
    const double needed = std::ceil(root_step_ / parent_steps / longest_[grid] * (1 - rounding));
    const int fewest = static_cast<int>(std::clamp<double>(needed, 2, limits::substeps));
    // A few more than it needs may suit its children better.
    const int most = std::min(fewest + (is_leaf ? 0 : 3), limits::substeps);
    for (int substeps = fewest; substeps <= most && !given; ++substeps)
      best = std::min(best, outcome_with(substeps, grid, parent_steps));
    if (!is_leaf) known_[{grid, parent_steps}] = best;
    return best;
  }

  void fill(int grid, double steps, std::vector<int>& counts) {
    for (const int child : hierarchy_.children(grid)) {
      counts[child] = best_outcome(child, steps).substeps;
      fill(child, steps * counts[child], counts);
    }
  }

  double work_per_second(const Substeps& substeps) const {
    double root_step = longest_root_step(plain_, substeps);
    for (int grid = 1; grid < hierarchy_.size(); ++grid) {
      if (substeps.is_linked(grid))
        root_step =
            std::min(root_step, around_links_[grid] * substeps.per_root_step(hierarchy_[grid].parent));
    }
    return costs_.per_root_step(substeps) / root_step;
  }

  const Case& model_;
  const Hierarchy& hierarchy_;
  const CostModel& costs_;
  std::vector<double> plain_;
  std::vector<double> around_links_;
  std::vector<double> longest_;
  double root_step_ = 0;
  std::map<std::pair<int, double>, Outcome> known_;
};

}  // namespace

Substeps choose_substeps(const Case& model, const CostModel& costs, const StepLimits& limits, bool is_local) {
  if (!is_local || model.subgrids.empty()) return substeps_with(1, model, costs.hierarchy(), false);
  Search search(model, costs, limits);
  return model.run.time_step ? search.best_at(*model.run.time_step) : search.best();
}

double longest_root_step(const std::vector<double>& limits, const Substeps& substeps) {
  double longest = HUGE_VAL;
  for (int grid = 0; grid < std::ssize(limits); ++grid)
    longest = std::min(longest, limits[grid] * substeps.per_root_step(grid));
  return longest;
}

double gain_of_local_steps(const Case& model, const CostModel& costs, const StepLimits& limits) {
  const auto work_per_second = [&](bool is_local) {
    const Substeps substeps = choose_substeps(model, costs, limits, is_local);
    const double longest = longest_root_step(limits.lightened(substeps), substeps);
    return costs.per_root_step(substeps) / model.run.time_step.value_or(longest);
  };
  return work_per_second(false) / work_per_second(true);
}

}  // namespace yeenest
