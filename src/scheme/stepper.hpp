#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "src/scheme/circuits/loaded_edges.hpp"
#include "src/scheme/interface/interface.hpp"
#include "src/scheme/kernel/yee_block.hpp"
#include "src/scheme/storage/blowup.hpp"
#include "src/scheme/storage/halo.hpp"
#include "src/scheme/subsystem.hpp"
#include "src/scheme/timers.hpp"

namespace yeenest {

/// The subsystems of one rank, and the time step that connects them.
class Stepper {
 public:
  /// Collective.
  Stepper(Domain& domain, const Loads& loads, const UpdateSettings& settings, bool audit);

  Domain& domain() const { return domain_; }

  const YeeBlock& yee_block_of(const Block& block) const { return yee_blocks_[domain_.index_of(block)]; }
  Timers& timers() { return timers_; }
  double time_step() const { return time_step_; }

  /// E is at this step, and H half a step before it.
  std::int64_t step() const { return step_; }

  /// Before the first step. Subsystems act in the order that they are added.
  void add(std::unique_ptr<Subsystem> subsystem);

  /// Takes steps, with neighbour messages only. `after_step` sees pinned rows at the present step; the
  /// other rows are there when this returns.
  void advance(std::int64_t steps, const std::function<void()>& after_step);

  /// The energy balance of all ranks. Collective.
  std::vector<double> energy_balance();

  /// The number of entries in the energy balance.
  std::size_t balance_entries() const { return flows_.size(); }

  /// Without the fields, only the step count is kept, and the run cannot go on.
  void archive(Archive& archive, bool with_fields);

  /// Where this rank first had a field that was not finite.
  const std::optional<Blowup>& blowup() const { return blowup_; }

 private:
  /// No source or monitor touches such a block, so its interface edges may be written late and read early.
  bool is_private(std::size_t block) const { return !domain_.was_pinned(block); }

  void take_step(const PlaceInBatch& place);

  // Its stages, in their order.
  void apply_magnetic_sources();
  void update_fields(const PlaceInBatch& place);
  void apply_electric_sources();
  void solve_circuits();
  void send_to_neighbours();
  void solve_interfaces();
  void fill_ghosts();
  void write_interfaces(const PlaceInBatch& place);

  bool update_some();
  void audit_step();

  Domain& domain_;
  double time_step_;
  Halo halo_;
  Interface interface_;
  LoadedEdges loaded_edges_;
  std::vector<YeeBlock> yee_blocks_;
  std::vector<std::unique_ptr<Subsystem>> subsystems_;
  std::int64_t step_ = 0;
  bool has_started_ = false;
  Timers timers_;
  EnergyBalance flows_;
  std::optional<RealArray> before_;  // for the audit
  std::optional<Blowup> blowup_;
};

}  // namespace yeenest
