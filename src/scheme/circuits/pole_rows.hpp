#pragma once

#include "src/scheme/circuits/loads.hpp"
#include "src/scheme/circuits/pole_runs.hpp"
#include "src/scheme/energy/energy_balance.hpp"
#include "src/scheme/kernel/row_loads.hpp"
#include "src/scheme/storage/archive.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// The edges of one block that have poles and no other load. The arithmetic is the same whether a row is
/// pinned or not, so no value depends on the partition.
class PoleRows : public RowLoads {
 public:
  PoleRows(Domain& domain, const Block& block, double time_step)
      : domain_(domain), block_(block), time_step_(time_step) {}

  /// For each kind of branch on an edge, its weight per volume.
  using Densities = std::vector<std::pair<int, double>>;

  /// Edges come by ascending offset.
  void add(std::size_t offset, const Loads& loads, const EdgeMedium& medium, const Densities& densities);
  void finish();

  bool is_empty() const { return runs_.empty(); }

  void leave_out(const std::vector<bool>& pinned) override { is_pinned_ = pinned; }
  void solve_rows(int first, int end) override { solve(first, end, false); }

  /// Once the sources have acted.
  void solve_pinned_rows() { solve(0, block_.rows(), true); }

  /// The flows of a step need the state before it.
  void remember() { earlier_ = states_; }
  void add_stored(EnergyBalance& balance) const;
  void add_flows(EnergyBalance& balance) const;

  /// In the rows that EdgeUnknowns has under this name.
  void archive(Archive& archive, const std::string& name);

 private:
  /// Places in the states. What a pole does not have is a spare one, which counts for nothing.
  struct PolePlaces {
    const PoleMedium::Pole* pole;
    std::size_t current;
    std::size_t charge;
  };
  struct Edge {
    SiteKey key;
    const PoleMedium* medium;
    std::size_t field;
    std::vector<PolePlaces> poles;
  };

  void solve(int first, int end, bool pinned);
  void for_each_edge(const std::function<void(const Edge&)>& visit) const;

  /// Zero in the absorber.
  double counted_volume(const SiteKey& edge) const;

  Domain& domain_;
  const Block& block_;
  double time_step_;
  std::map<std::tuple<double, double, Densities>, std::uint32_t> known_media_;
  std::vector<PoleMedium> media_;
  std::vector<PoleRun> runs_;
  std::vector<std::size_t> row_starts_;  // among the runs
  std::vector<bool> is_pinned_;
  std::vector<double> states_;
  std::vector<double> earlier_;
};

}  // namespace yeenest
