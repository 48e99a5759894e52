#include "src/scheme/kernel/backlog.hpp"

namespace yeenest {
namespace {

/// From the first list, at `next` or later, that is not used up.
std::optional<RowTasks> take_front(std::vector<RowTasks>& lists, std::size_t& next) {
  while (next < lists.size() && lists[next].tasks.empty()) ++next;
  if (next == lists.size()) return std::nullopt;
  RowTasks& list = lists[next];
  const RowTasks front{list.tasks.first(1), list.steps};
  list.tasks = list.tasks.subspan(1);
  return front;
}

}  // namespace

void Backlog::make_due(int last_stage) {
  for (; static_cast<int>(next_stage_) <= last_stage && next_stage_ < stages_.size(); ++next_stage_)
    add_due(stages_[next_stage_]);
}

void Backlog::add_due(const RowTasks& tasks) {
  if (!tasks.tasks.empty()) due_.push_back(tasks);
}

std::optional<RowTasks> Backlog::take_some() {
  const std::optional<RowTasks> due = take_front(due_, next_due_);
  return due ? due : take_front(stages_, next_stage_);
}

void Backlog::close_batch() {
  make_due(static_cast<int>(stages_.size()));
  stages_.clear();
  next_stage_ = 0;
}

}  // namespace yeenest
