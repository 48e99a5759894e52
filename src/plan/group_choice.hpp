#pragma once

#include "src/plan/plan.hpp"

/// Into how many groups the ranks of a plan are split. `wanted` is as RunOptions::groups. The memory counts
/// if the plan is for the ranks that are running. Collective; a negative number is an InputError.
namespace yeenest {

/// For the passes of one run, or for so many of them.
RankGroups choose_groups(const Plan& plan, const Communicator& ranks, int wanted,
                         std::optional<int> passes = {});

/// For so many whole runs like the plan's.
RankGroups choose_groups_for_runs(const Plan& plan, const Communicator& ranks, int wanted, int runs);

}  // namespace yeenest
