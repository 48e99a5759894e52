#pragma once

#include <optional>

#include "src/scheme/absorber/cpml.hpp"
#include "src/scheme/kernel/backlog.hpp"
#include "src/scheme/kernel/update.hpp"
#include "src/scheme/storage/domain.hpp"
#include "src/scheme/storage/halo.hpp"
#include "src/scheme/storage/strand_set.hpp"

namespace yeenest {

/// Yee's update of one block, with its coefficients and its own time step. It advances without the others.
class YeeBlock {
 public:
  /// All edges must have been delegated by now; rows may be pinned until the first batch. For `defers`, see
  /// Schedule.
  YeeBlock(Domain& domain, std::size_t block_index, const UpdateSettings& settings, bool defers = false,
           RowLoads* loads = nullptr);

  std::size_t index() const { return index_; }
  const Block& block() const { return domain_->blocks()[index_]; }
  const Coefficients& coefficients() const { return coefficients_; }
  CpmlMemory& cpml_memory() { return psi_; }
  double time_step() const { return time_step_; }

  /// How much a unit of curl changes a sample in a step.
  double curl_factor(Field field, int component, const Index3& site) const;

  /// From now on the update packs and unpacks these.
  void attend_to(RowEnds& ends) { ends_ = &ends; }

  /// Takes steps by itself, with no interface, source or load. `halo` is that of its domain. Collective.
  void advance(int steps, Halo& halo);

  /// Updates the early rows, and leaves the rest of the step in the backlog.
  void begin_step(const PlaceInBatch& place);

  /// Takes all pinned rows to the end of the step. Rows that can then go on join the backlog.
  void finish_step(const PlaceInBatch& place);

  /// In place of those two: the whole step, in slabs that stay in cache where it can. `before` and `after`
  /// get the stretches of the fields that a slab is the first to read, and that it has finished.
  using AroundSlab = std::function<void(const Offsets&)>;
  void step_in_slabs(const PlaceInBatch& place, const AroundSlab& before, const AroundSlab& after);

  /// Works off a little of the backlog; false if there is none.
  bool update_some();

  /// After a batch's last step: takes every row to its end.
  void close_batch();

  void plain_step() { plain_update(data()); }

 private:
  UpdateData data() { return {block(), coefficients_, domain_->fields(), psi_, prefetched_, loads_, ends_}; }
  Schedule& schedule();
  void update_due();

  Domain* domain_;
  std::size_t index_;
  double time_step_;
  bool defers_;
  RowLoads* loads_;
  RowEnds* ends_ = nullptr;
  Coefficients coefficients_;
  CpmlMemory psi_;
  std::optional<Schedule> schedule_;
  Backlog backlog_;
  const char* prefetched_ = nullptr;
};

}  // namespace yeenest
