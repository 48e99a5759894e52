#pragma once

#include "decomposition/communicator.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// One of the groups that work side by side.
struct Group {
  Communicator ranks;
  int index = 0;
  int count = 1;
  RunOptions options;  ///< whose `stop_requested` also hears the other groups
};

/// Splits the ranks, and has each group do `work` in a session of its own. A request to stop on any rank, or
/// an error in any group, reaches all through their options. Once they have stopped, an InputError or
/// RunError is thrown on all ranks. Collective.
void work_in_groups(const Communicator& ranks, int groups, const RunOptions& options,
                    const std::function<void(const Group&)>& work);

}  // namespace yeenest
