#include "src/scheme/kernel/schedule.hpp"

#include <algorithm>

#include "src/scheme/storage/core_cache.hpp"

namespace yeenest {

Schedule::Schedule(int rows_per_plane, const PinnedRows& rows, std::size_t row_bytes, bool defers)
    : rows_per_plane_(rows_per_plane),
      planes_(static_cast<int>(rows.pinned.size()) / rows_per_plane),
      row_bytes_(row_bytes),
      defers_(defers) {
  find_leads(rows.pinned);
  // An early E needs H in its own row, in the row before and in the plane before.
  const auto is_early = [&](Field field, int row) {
    if (!defers) return false;
    const bool has_next_row = (row + 1) % rows_per_plane_ != 0;
    const bool has_next_plane = row / rows_per_plane_ + 1 < planes_;
    return rows.early[row] ||
           (field == Field::magnetic &&
            ((has_next_row && rows.early[row + 1]) || (has_next_plane && rows.early[row + rows_per_plane_])));
  };
  if (defers) early_ = tiled(1, [&](Field field, int row, int /*step*/) { return is_early(field, row); });
  pinned_ = tiled(
      1, [&](Field field, int row, int /*step*/) { return lead(field, row) < 1 && !is_early(field, row); });
  for (int step = 0; step < longest_batch; ++step) {
    overlapped_.push_back(tiled(1, [&](Field field, int row, int /*step*/) {
      return lead(field, row) >= 1 && lead(field, row) <= step;
    }));
  }
  if (early_.empty() && std::ranges::max(leads_[static_cast<int>(Field::magnetic)]) < 1) find_slabs();
}

void Schedule::find_slabs() {
  if (!std::ranges::is_sorted(pinned_, {}, &RowTask::k)) return;
  const int planes = std::max(1, static_cast<int>(core_cache_bytes() / 4 / (row_bytes_ * rows_per_plane_)));
  auto first = pinned_.begin();
  for (int end_plane = planes; first != pinned_.end(); end_plane += planes) {
    const auto end = std::ranges::lower_bound(pinned_, end_plane, {}, &RowTask::k);
    slabs_.push_back({{{first, end}, 1, planes}, end_plane});
    first = end;
  }
}

void Schedule::find_leads(const std::vector<bool>& pinned) {
  // The stages of an opening reach twice as far from the pinned rows as a batch is long.
  const int longest_lead = defers_ ? 2 * longest_batch : longest_batch;
  auto& [electric, magnetic] = leads_;
  magnetic.resize(pinned.size());
  // A pinned E is not even final for the step that is being completed: its lead is -1.
  for (const bool is_pinned : pinned)
    electric.push_back(static_cast<std::int8_t>(is_pinned ? -1 : longest_lead));
  const auto least_of = [&](const std::vector<std::int8_t>& leads, int j, int k, int side) {
    const auto at = [&](int row, int plane) {
      return leads[std::clamp(plane, 0, planes_ - 1) * rows_per_plane_ +
                   std::clamp(row, 0, rows_per_plane_ - 1)];
    };
    return std::min({at(j, k), at(j + side, k), at(j, k + side)});
  };
  for (int pass = 0; pass <= longest_lead + 1; ++pass) {
    for (int k = 0, row = 0; k < planes_; ++k) {
      for (int j = 0; j < rows_per_plane_; ++j, ++row) {
        magnetic[row] = static_cast<std::int8_t>(least_of(electric, j, k, +1) + 1);
        electric[row] = std::min(electric[row], least_of(magnetic, j, k, -1));
      }
    }
  }
}

/// The sum of a task's lead and step, and one more for E, is at least that of any task that it needs. Among
/// the rows that step s takes outside the opening it is at most 2 s + 1.
RowTasks Schedule::opening(int steps, int stage) {
  std::vector<List>& stages = openings_[steps];
  if (stages.empty()) {
    stages.resize(steps + 1);
    for (int made = 0; made <= (defers_ ? steps : 0); ++made) {
      stages[made] = tiled(steps, [&](Field field, int row, int step) {
        const int sum = lead(field, row) + step + (field == Field::electric ? 1 : 0);
        return step < lead(field, row) && (!defers_ || std::min(sum / 2, steps) == made);
      });
    }
  }
  return {stages[stage], steps};
}

template <class IsDue>
Schedule::List Schedule::tiled(int steps, IsDue is_due) const {
  // A tile keeps steps + 2 planes of its rows in a core's own cache.
  const std::size_t cache_bytes = core_cache_bytes() / 4 * 3;
  const int tile =
      static_cast<int>(std::clamp<std::size_t>(cache_bytes / (row_bytes_ * (steps + 2)), 4, 4096));
  // A rank looks for messages between tasks, and its neighbours wait for it meanwhile.
  constexpr std::size_t deferred_task_bytes = std::size_t{48} << 10U;
  const int most_rows =
      defers_ && steps == 1 ? std::clamp(static_cast<int>(deferred_task_bytes / row_bytes_), 1, tile) : tile;
  List tasks;
  const auto add = [&](int j, int k, int step) {
    const int row = k * rows_per_plane_ + j;
    const RowTask task{j,
                       k,
                       1,
                       static_cast<std::int8_t>(step),
                       is_due(Field::magnetic, row, step),
                       is_due(Field::electric, row, step)};
    if (!task.magnetic && !task.electric) return;
    RowTask* last = tasks.empty() ? nullptr : &tasks.back();
    if (last != nullptr && last->k == k && last->j + last->count == j && last->count < most_rows &&
        last->step == step && last->magnetic == task.magnetic && last->electric == task.electric) {
      ++last->count;
    } else {
      tasks.push_back(task);
    }
  };
  // Each later step trails the one before it by a row and a plane.
  for (int first = 0; first < rows_per_plane_ + steps - 1; first += tile) {
    for (int front = 0; front < planes_ + steps - 1; ++front) {
      for (int step = std::max(0, front - planes_ + 1); step < std::min(steps, front + 1); ++step) {
        for (int j = std::max(0, first - step); j < std::min(rows_per_plane_, first + tile - step); ++j)
          add(j, front - step, step);
      }
    }
  }
  return tasks;
}

}  // namespace yeenest
