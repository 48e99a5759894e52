#pragma once

#include "src/scheme/level.hpp"
#include "src/scheme/storage/blowup.hpp"

namespace yeenest {

/// The phase of the sources in the quadrature's copy of the fields. With it the complex field has positive
/// frequencies alone, so that the in-phase copy is a real Bloch wave, and all records are taken from that.
constexpr double quadrature_degrees = -90;

/// The levels of one rank. It takes the root's steps in batches, and keeps the energy balance.
class Stepper {
 public:
  /// Collective. The settings are the root's.
  Stepper(Domain& domain, const Loads& loads, const UpdateSettings& settings, bool audit);

  /// Between Bloch walls: adds a second copy of the fields, with its own loads. It then steps, is archived
  /// and counts in the energy together with this one. Collective, and before anything else is added.
  void add_quadrature(const Loads& loads);
  Stepper* quadrature() const { return quadrature_.get(); }

  /// Gives the fields their memory.
  void clear_fields();

  Domain& domain() const { return context_.domain; }
  const Substeps& substeps() const { return *context_.root_settings.substeps; }
  Timers& timers() { return context_.timers; }

  const YeeBlock& yee_block_of(const Block& block) const { return *yee_blocks_[domain().index_of(block)]; }
  double time_step(int grid = 0) const { return substeps().time_step(grid, root_.time_step()); }

  /// E is at this step of the root in all grids. H is half a step before it, of its grid's own.
  std::int64_t step() const { return step_; }

  /// Before the first step. The subsystem acts at each step of a grid, of which this rank has cells.
  void add(std::unique_ptr<Subsystem> subsystem, int grid = 0);

  /// Calls `look` in every step of the root, when such a grid has taken so many of its own in it.
  void watch(int grid, std::int64_t steps, std::function<void()> look) {
    level_of(grid).watch(steps, std::move(look));
  }

  /// Those of a termination in a grid, if this rank has them; see TerminatedEdges.
  const std::vector<double>* readings(int grid, int termination) const {
    return domain().block_of(grid) == nullptr ? nullptr
                                              : level_of(grid).terminated_edges().readings(termination);
  }

  /// Takes steps, with neighbour messages only. `after_step` sees pinned rows at the present step; the
  /// other rows are there when this returns.
  void advance(std::int64_t steps, const std::function<void()>& after_step);

  /// The energy balance of all ranks, as the mean of the copies. Collective.
  std::vector<double> energy_balance();

  /// The number of entries in the energy balance.
  std::size_t balance_entries() const { return flows_.size(); }

  /// Without the fields, only the step count is kept, and the run cannot go on.
  void archive(Archive& archive, bool with_fields);

  /// Where this rank first had a field that was not finite.
  const std::optional<Blowup>& blowup() const { return blowup_; }

 private:
  Stepper(Domain& domain, const Loads& loads, const UpdateSettings& settings, bool audit, Timers* timers);
  void add_to(EnergyBalance& balance);
  Level& level_of(int grid) const { return *levels_[domain().index_of(*domain().block_of(grid))]; }

  Timers own_timers_;
  EnergyBalance flows_;
  Level::Context context_;
  Level root_;
  std::vector<Level*> levels_;  // of each block
  std::vector<YeeBlock*> yee_blocks_;
  std::int64_t step_ = 0;
  bool has_started_ = false;
  std::optional<Blowup> blowup_;
  std::unique_ptr<Domain> quadrature_domain_;
  std::unique_ptr<Stepper> quadrature_;
};

}  // namespace yeenest
