#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "src/scheme/storage/pinned_rows.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// Rows j to j + count - 1 of plane k, and which of their fields to advance; H goes first.
struct RowTask {
  int j = 0;
  int k = 0;
  std::int16_t count = 0;
  std::int8_t step = 0;  ///< among the steps of its list
  bool magnetic = false;
  bool electric = false;
};

/// A list of tasks, or a part of one.
struct RowTasks {
  std::span<const RowTask> tasks;
  int steps = 1;         ///< that a row takes while it is in cache
  int planes_ahead = 0;  ///< that something else reads before the kernel, and so are fetched early
};

/// A step's place among those through which rows may run ahead.
struct PlaceInBatch {
  int index = 0;
  int steps = 1;

  bool is_first() const { return index == 0; }
  bool is_last() const { return index + 1 == steps; }
};

/// The order in which a block's rows advance through a batch of steps.
///
/// A pinned row is touched between steps by something other than the kernel. A row n rows away from all
/// pinned ones may run n steps ahead of them, in place, since H and E each need only their neighbours'
/// latest values. That lead is spent twice: to take several steps while a row is in cache, and to have work
/// while messages travel.
class Schedule {
 public:
  static constexpr int longest_batch = 8;

  /// One that `defers` is for a rank that others wait for. It sets the early rows apart, and lets all other
  /// work be put off until a step needs it.
  Schedule(int rows_per_plane, const PinnedRows& rows, std::size_t row_bytes, bool defers);

  /// The opening of a batch: every row takes as many of its steps as its lead allows, in skewed tiles. Stage
  /// s must be done before the other rows of step s, and stage `steps` before the batch ends.
  RowTasks opening(int steps, int stage);

  /// At every step: first the early rows, which need nothing else, and then the other rows with no lead.
  RowTasks early() const { return {early_}; }
  RowTasks pinned() const { return {pinned_}; }

  /// Once the pinned rows have taken the step before `step`: the rows whose lead has run out.
  RowTasks overlapped(int step) const { return {overlapped_[step]}; }

  /// The pinned rows in slabs that fit in cache, each with the plane at which it ends. There are none unless
  /// those rows are the whole step, and a tile spans their planes.
  struct Slab {
    RowTasks rows;
    int end_plane = 0;
  };
  const std::vector<Slab>& slabs() const { return slabs_; }

 private:
  using List = std::vector<RowTask>;

  void find_leads(const std::vector<bool>& pinned);
  void find_slabs();
  int lead(Field field, int row) const { return leads_[static_cast<int>(field)][row]; }

  /// `is_due(field, row, step)` says whether a field of a row takes that step of the tasks.
  template <class IsDue>
  List tiled(int steps, IsDue is_due) const;

  int rows_per_plane_;
  int planes_;
  std::size_t row_bytes_;
  bool defers_;
  std::array<std::vector<std::int8_t>, 2> leads_;  // of E and H
  List early_;
  List pinned_;
  std::vector<Slab> slabs_;
  std::vector<List> overlapped_;
  std::map<int, std::vector<List>> openings_;  // for each length of batch, the stages
};

}  // namespace yeenest
