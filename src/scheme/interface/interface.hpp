#pragma once

#include <functional>

#include "decomposition/shared_values.hpp"
#include "src/grid/interface_geometry.hpp"
#include "src/scheme/circuits/edge_unknowns.hpp"
#include "src/scheme/energy/energy_balance.hpp"
#include "src/scheme/storage/domain.hpp"
#include "src/scheme/storage/strand_set.hpp"

namespace yeenest {

struct InterfaceScope {
  const std::vector<int>& subgrids;
  bool is_shared = true;  ///< false if no other rank holds an edge of their interfaces
};

/// One rank's part of some subgrids' interfaces. Their edges are delegated, so the kernel leaves each one's
/// right-hand side. Sums along strands go to the solver of the coarse edge; the solution goes to every rank
/// that holds an edge that follows it.
///
/// Where both sides step together, the solver is the owner of the coarse edge. A Link has an Interface for
/// each side, and its solver is the owner of the strand on that edge. So sub-steps need no rank outside the
/// subgrid.
class Interface {
 public:
  enum class Sides { both, coarse, fine };

  /// Collective, if the scope is shared. With one side alone, the unknowns are left for the Link to load and
  /// factor. The grid counts `mass_share` of its edges' mass as its own.
  Interface(Domain& domain, const Loads& loads, const InterfaceScope& scope, double time_step,
            Sides sides = Sides::both, double mass_share = 1);

  /// What one side's edges carry, lumped on the unknowns as mass is.
  struct LumpedLoads {
    std::map<std::pair<int, std::size_t>, double> branches;  ///< weights, by kind and unknown
    std::vector<double> film_loss;                           ///< of the coarse side
  };
  LumpedLoads take_loads() { return std::move(loads_); }
  void add_branches(const Loads& loads, const LumpedLoads& lumped);

  EdgeUnknowns& unknowns() { return unknowns_; }
  int subgrid_of(std::size_t unknown) const { return subgrid_of_unknown_[unknown]; }

  /// Sums along the strands of one block, which must be done for all before the sums are posted.
  void read_edges(std::size_t block, const Offsets& stretch = {});
  void read_all_edges();
  void post_sums() { gathered_.post(sums_); }
  void wait_sums(const SpareWork& spare_work) { gathered_.wait(sums_, spare_work); }

  /// Between Bloch walls, once both copies have their sums, and once they have their solutions.
  void turn_sums(Interface& quadrature) { sum_images_.turn(sums_, quadrature.sums_); }
  void turn_solution(Interface& quadrature) { solution_images_.turn(solution_, quadrature.solution_); }

  /// See EdgeUnknowns.
  std::span<double> begin_solve(std::int64_t step) { return unknowns_.begin_solve(step, sums_); }
  void finish_solve_and_post();
  void wait_solution(const SpareWork& spare_work) { solved_.wait(solution_, spare_work); }

  /// Overwrites a block's interface edges, ghosts included. Its stretches follow each other, from zero.
  void write_edges(std::size_t block, const Offsets& stretch = {});
  void write_all_edges();

  void add_stored(EnergyBalance& balance) const;
  void add_flows(EnergyBalance& balance, const RealArray& before) const;

 private:
  /// Edges of one component on one side of an interface, within one block.
  struct Patch {
    const Block& block;
    InterfaceGeometry geometry;
    int component;
    IndexBox sites;
    Index3 shift;  // from the sites' true place, across a periodic seam

    bool is_fine() const { return block.grid == geometry.subgrid(); }

    /// Calls visit(first site, edges) for each strand, or for the part of it that the patch has.
    void for_each_strand(const std::function<void(const Index3&, int)>& visit) const;
  };

  struct OwnStrand {
    int subgrid = 0;
    bool is_fine = false;
    std::size_t offset = 0;
    double volume = 0;        // of one edge
    double permittivity = 0;  // summed along it, as are the next three
    double conductivity = 0;
    double film_conductivity = 0;  // on the coarse side of a link, where `conductivity` leaves it out
    double metal = 0;
  };

  struct Follower {
    std::array<std::uint32_t, 2> leaders{};
    double share = 0;
  };

  struct BlockEdges {
    std::size_t first_strand = 0;
    StrandSet read;
    std::vector<Follower> followers;
    StrandSet written;
  };

  /// For each kind of branch, its weights per volume on own strands.
  using StrandLoads = std::map<int, std::map<std::size_t, double>>;

  BlockEdges& edges_of(const Block& block) { return edges_[domain_.index_of(block)]; }
  std::vector<Patch> patches(const InterfaceScope& scope, Sides sides, bool with_ghosts) const;
  int solver_of(const InterfaceGeometry& geometry, const Index3& coarse_site) const;
  void add_strands(const Patch& patch, const Loads& loads, StrandLoads& strand_loads);
  void add_systems(const Patch& patch);
  void add_system(const Patch& patch, const Index3& coarse_site);
  void add_followers(const Patch& patch);
  std::vector<double> lumped(double OwnStrand::*quantity);
  void lump_branches(const Loads& loads, StrandLoads& strand_loads, bool is_shared);

  void read(const BlockEdges& edges, const Offsets& stretch = {});
  void write(const BlockEdges& edges, const Offsets& stretch = {});
  void enter(EnergyBalance& balance, std::size_t unknown, EnergyBalance::Total total, double joules) const;

  Domain& domain_;
  double time_step_;
  Sides sides_;
  std::vector<OwnStrand> strands_;
  std::map<std::size_t, BlockEdges> edges_;  // by block
  SharedValues gathered_;
  std::vector<double> sums_;
  SeamImages sum_images_;
  EdgeUnknowns unknowns_;
  LumpedLoads loads_;
  std::vector<int> subgrid_of_unknown_;
  SharedValues solved_;
  std::vector<double> solution_;
  SeamImages solution_images_;
  std::vector<double> follower_values_;
};

}  // namespace yeenest
