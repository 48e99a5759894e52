#include "decomposition/rank_split.hpp"

#include <chrono>
#include <thread>
#include <utility>

namespace yeenest {

RankSplit::RankSplit(const Communicator& ranks, int groups)
    : rank_(ranks.rank()),
      ranks_(ranks.size()),
      groups_(groups),
      index_(static_cast<int>(std::int64_t{rank_} * groups / ranks_)),
      sent_(groups) {
  MPI_Comm_dup(ranks.handle(), &alarms_);
  MPI_Comm_split(ranks.handle(), index_, rank_, &group_);
}

RankSplit::~RankSplit() {
  MPI_Comm_free(&group_);
  MPI_Comm_free(&alarms_);
}

int RankSplit::first_rank_of(int group) const {
  return static_cast<int>((std::int64_t{group} * ranks_ + groups_ - 1) / groups_);
}

void RankSplit::send_to(int group) {
  MPI_Isend(nullptr, 0, MPI_BYTE, first_rank_of(group), 0, alarms_, &sends_.emplace_back());
  ++sent_[group];
}

// Only first ranks write to other groups, so that a signal to all ranks does not cost ranks times groups
// messages.
void RankSplit::raise_alarm() {
  if (std::exchange(is_alarmed_, true)) return;
  if (rank_ != first_rank_of(index_)) return send_to(index_);
  for (int group = 0; group < groups_; ++group) {
    if (group != index_) send_to(group);
  }
}

void RankSplit::receive() {
  MPI_Recv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, alarms_, MPI_STATUS_IGNORE);
  ++received_;
}

bool RankSplit::is_alarmed() {
  if (is_alarmed_ || rank_ != first_rank_of(index_)) return is_alarmed_;
  int has_come = 0;
  MPI_Status message{};
  // The first look may only set MPI's progress going.
  for (int look = 0; look < 2 && has_come == 0; ++look)
    MPI_Iprobe(MPI_ANY_SOURCE, 0, alarms_, &has_come, &message);
  if (has_come == 0) return false;
  if (message.MPI_SOURCE > rank_ && message.MPI_SOURCE < first_rank_of(index_ + 1)) raise_alarm();
  is_alarmed_ = true;
  return true;
}

void RankSplit::wait_for_all(const std::function<bool()>& wants_stop) {
  MPI_Request arrival = MPI_REQUEST_NULL;
  MPI_Ibarrier(alarms_, &arrival);
  for (int have_all_come = 0; have_all_come == 0;) {
    if (!is_alarmed() && wants_stop()) raise_alarm();
    MPI_Test(&arrival, &have_all_come, MPI_STATUS_IGNORE);
    if (have_all_come == 0) std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  // No message may be left when the communicator is freed.
  Communicator(alarms_).sum(std::span(sent_));
  while (rank_ == first_rank_of(index_) && received_ < sent_[index_]) receive();
  MPI_Waitall(static_cast<int>(sends_.size()), sends_.data(), MPI_STATUSES_IGNORE);
}

}  // namespace yeenest
