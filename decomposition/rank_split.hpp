#pragma once

#include <functional>
#include <vector>

#include "decomposition/communicator.hpp"

namespace yeenest {

/// Ranks in groups of neighbours, whose sizes differ by one at most. The groups work at their own pace, and
/// any rank can ask them all to stop. Making a split is collective, and all ranks must call wait_for_all()
/// before it ends.
class RankSplit {
 public:
  RankSplit(const Communicator& ranks, int groups);
  RankSplit(const RankSplit&) = delete;
  RankSplit& operator=(const RankSplit&) = delete;
  ~RankSplit();

  /// This rank's.
  int index() const { return index_; }
  Communicator group() const { return Communicator(group_); }

  /// Neither waits for another rank. An alarm reaches the first rank of each group, once that of the group
  /// where it was raised has looked for it.
  void raise_alarm();
  bool is_alarmed();

  /// Until all groups are done. Meanwhile it raises the alarm if `wants_stop` says so, and passes on others.
  void wait_for_all(const std::function<bool()>& wants_stop);

 private:
  int first_rank_of(int group) const;
  void send_to(int group);
  void receive();

  MPI_Comm alarms_ = MPI_COMM_NULL;  // all ranks
  MPI_Comm group_ = MPI_COMM_NULL;
  int rank_;
  int ranks_;
  int groups_;
  int index_;
  bool is_alarmed_ = false;
  std::vector<std::int64_t> sent_;  // to each group
  std::int64_t received_ = 0;
  std::vector<MPI_Request> sends_;
};

}  // namespace yeenest
