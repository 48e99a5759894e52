#pragma once

#include "src/scheme/kernel/yee_block.hpp"
#include "src/scheme/storage/row_ends.hpp"

namespace yeenest {

/// Keeps the deep ghosts at the ends of the root's rows, so that those rows need no message during a batch.
///
/// The kernel updates them as their owner does. The error from their open end moves in by a cell each step,
/// and so reaches no owned sample in a batch that is no longer than they are deep. Then E, H and the CPML's
/// psi are copied afresh. Only the edges that their owner has pinned, and so may change by other means,
/// travel at every step. Whatever changes H does so in the ghosts too.
class DeepHalo {
 public:
  /// Collective, once all edges are pinned. It adds those to the halo of each step.
  DeepHalo(Domain& domain, YeeBlock& root, const AbsorberProfiles& absorber, Halo& halo);
  DeepHalo(const DeepHalo&) = delete;
  DeepHalo& operator=(const DeepHalo&) = delete;
  ~DeepHalo() = default;

  /// At the end of a batch, in this order. Only pinned rows then have their ghosts; the kernel gives the
  /// others theirs as it comes to them.
  void post();
  void wait();
  void unpack_pinned_rows();

  /// For whatever reads the fields between batches.
  void unpack_all_rows() { ends_.unpack(0, root_.block().rows()); }

 private:
  void add_psi(const OwnTransfer& transfer, int axis, int side);
  void add_pinned_edges(Halo& halo);

  Domain& domain_;
  YeeBlock& root_;
  std::vector<OwnTransfer> transfers_;
  RowEnds ends_;
  GhostExchange psi_;
  std::vector<int> pinned_rows_;
};

}  // namespace yeenest
