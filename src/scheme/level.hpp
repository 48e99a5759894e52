#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "src/scheme/circuits/loaded_edges.hpp"
#include "src/scheme/interface/link.hpp"
#include "src/scheme/kernel/yee_block.hpp"
#include "src/scheme/level_layout.hpp"
#include "src/scheme/storage/halo.hpp"
#include "src/scheme/subsystem.hpp"
#include "src/scheme/timers.hpp"

namespace yeenest {

class DeepHalo;

/// The running totals of the energy balance, and each block's fields before its last step.
struct Audit {
  EnergyBalance& flows;
  RealArray before;
};

/// The blocks of a rank that step together, with their subsystems, and the time step that connects them. A
/// level's step takes in the sub-steps of the levels below it.
class Level {
 public:
  /// What all levels of a rank have in common.
  struct Context {
    Domain& domain;
    UpdateSettings root_settings;
    Timers& timers;
    std::optional<Audit> audit;
  };

  /// Collective, if the layout is shared. The root's level has no parent.
  Level(Context& context, const Loads& loads, const LevelLayout& layout, Level* parent);
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;
  ~Level();

  double time_step() const { return time_step_; }
  std::vector<YeeBlock>& yee_blocks() { return yee_blocks_; }
  const TerminatedEdges& terminated_edges() const { return loaded_edges_->terminated(); }

  /// Between Bloch walls: from now on this level takes the steps of its like in the other copy too, as do
  /// those below.
  void pair_with(Level& quadrature);

  /// This one and all below it.
  void for_each_level(const std::function<void(Level&)>& visit);

  /// Subsystems act in the order that they are added.
  void add(std::unique_ptr<Subsystem> subsystem) { subsystems_.push_back(std::move(subsystem)); }

  /// Calls `look` in every step of the root, when this level has taken so many of its own in it.
  void watch(std::int64_t steps, std::function<void()> look) { watchers_.emplace(steps, std::move(look)); }

  /// For the root's level, if it has deep ghosts. Collective, after the last pin and before the first step.
  void connect_deep_ghosts();

  /// Takes E from n = `step` of this level's own steps to n + 1. Unless that `ends_batch` of the root,
  /// the interface edges of private blocks are left for the next step to write.
  void take_step(std::int64_t step, const PlaceInBatch& place, bool ends_batch);

  /// After a batch, before anything reads ghosts in rows that are not pinned.
  void complete_ghosts();

  /// These leave out the levels below.
  void add_stored(EnergyBalance& balance) const;
  void archive(Archive& archive);

 private:
  /// No source or monitor touches such a block, so its interface edges may be written late and read early.
  bool is_private(const YeeBlock& yee_block) const { return !context_.domain.was_pinned(yee_block.index()); }

  // The stages of a step, in their order.
  void remember_fields();
  void apply_magnetic_sources(std::int64_t step);
  void update_early_rows(const PlaceInBatch& place);
  void apply_electric_sources(std::int64_t step, bool early);
  void step_children(std::int64_t step, bool ends_batch);
  void update_other_rows(const PlaceInBatch& place);
  void solve_circuits(std::int64_t step);
  void send_to_neighbours();
  void wait_for_neighbours();
  void solve_interfaces(std::int64_t step);
  void fill_ghosts();
  void wait_for_solutions();
  void turn_sums();
  void turn_solutions_and_ghosts();
  void write_interfaces(bool ends_batch);
  void close_batch();
  void refill_deep_ghosts();
  void audit_step(std::int64_t step);
  void call_watchers(std::int64_t steps_taken);

  bool update_some();

  Context& context_;
  Timers& timers_;
  Level* parent_;
  std::vector<Level*> copies_{this};  // and then the quadrature's, if this level has one
  std::int64_t steps_per_root_step_;
  double time_step_;
  bool defers_;  // other ranks may wait for the steps of its children
  std::vector<std::size_t> blocks_;
  Halo halo_;
  std::unique_ptr<DeepHalo> deep_halo_;
  std::unique_ptr<Link> link_;          // to the level above
  Interface unlinked_;                  // between its own grids
  std::vector<Interface*> interfaces_;  // that one, and the link's side in this level
  std::vector<std::unique_ptr<Level>> children_;
  std::vector<ChildTurn> turns_;
  std::optional<LoadedEdges> loaded_edges_;
  std::vector<YeeBlock> yee_blocks_;
  std::size_t first_with_backlog_ = 0;
  bool has_unwritten_edges_ = false;
  SpareWork spare_work_;
  std::vector<std::unique_ptr<Subsystem>> subsystems_;
  std::multimap<std::int64_t, std::function<void()>> watchers_;
};

}  // namespace yeenest
