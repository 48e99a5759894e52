#pragma once

#include <optional>

#include "src/scheme/kernel/schedule.hpp"

namespace yeenest {

/// The rows of a block that could be updated now, in an order that they may take. Those that the present
/// step needs are due; the later stages of the batch's opening can wait.
class Backlog {
 public:
  /// The stages of an opening, in their order.
  void add_stage(const RowTasks& stage) { stages_.push_back(stage); }
  void make_due(int last_stage);
  void add_due(const RowTasks& tasks);

  /// Takes all that is due, in order.
  template <class Update>
  void take_due(Update update) {
    for (; next_due_ < due_.size(); ++next_due_) update(due_[next_due_]);
    due_.clear();
    next_due_ = 0;
  }

  /// The next few microseconds of work, whether due or not.
  std::optional<RowTasks> take_some();

  /// Makes all that is left due, and forgets the opening.
  void close_batch();

 private:
  std::vector<RowTasks> due_;
  std::size_t next_due_ = 0;
  std::vector<RowTasks> stages_;
  std::size_t next_stage_ = 0;
};

}  // namespace yeenest
