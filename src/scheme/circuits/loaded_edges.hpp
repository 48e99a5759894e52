#pragma once

#include "src/scheme/absorber/profile.hpp"
#include "src/scheme/circuits/edge_unknowns.hpp"
#include "src/scheme/circuits/joined_parts.hpp"
#include "src/scheme/circuits/pole_rows.hpp"
#include "src/scheme/circuits/terminated_edges.hpp"
#include "src/scheme/storage/domain.hpp"
#include "src/scheme/storage/strand_set.hpp"

namespace yeenest {

/// The edges with poles, lumped parts or terminations that are not on an interface. They are delegated, so
/// all other edges pay nothing for them.
class LoadedEdges {
 public:
  LoadedEdges(Domain& domain, const std::vector<std::size_t>& blocks, const Loads& loads,
              const AbsorberProfiles& absorber, double time_step);

  /// Takes E and the branches to n + 1. The right-hand sides must be whole, sources included.
  void solve(std::int64_t step);

  const TerminatedEdges& terminated() const { return *terminated_; }

  /// Those of a block's edges that have only poles; null if there are none.
  RowLoads* row_loads(std::size_t block);

  /// Before each step that is audited.
  void remember();
  void add_stored(EnergyBalance& balance) const;
  void add_flows(EnergyBalance& balance) const;
  void archive(Archive& archive);

 private:
  RealArray& fields_;
  std::map<std::size_t, PoleRows> poles_;  // by block
  StrandSet edges_;
  EdgeUnknowns unknowns_;
  std::optional<JoinedParts> joined_;
  std::optional<TerminatedEdges> terminated_;
  std::vector<bool> is_counted_;  // outside the absorber
  std::vector<double> inputs_;
};

}  // namespace yeenest
