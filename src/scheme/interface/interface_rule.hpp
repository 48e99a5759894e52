#pragma once

#include <vector>

#include "decomposition/shared_values.hpp"
#include "src/grid/interface_geometry.hpp"

/// An interface rule says which unknowns belong to a coarse edge, and how the fine edges follow them.
/// The hanging variables cross by the transpose of that map, so no rule can supply energy.
namespace yeenest {

/// The unknowns of one coarse edge, of which that edge is the first.
struct InterfaceSystem {
  struct Equation {
    SiteKey strand;  ///< a coarse edge is a strand of one edge
    double weight = 1;
    double lag = 0;  ///< see Strand
  };
  struct Unknown {
    SiteKey key;
    std::vector<Equation> equations;
  };

  std::vector<Unknown> unknowns;
  std::vector<std::vector<double>> conditions;  ///< weights of the unknowns that must sum to zero
};

/// A strand's E is (1 - share) times the first unknown plus share times the second.
struct Following {
  struct Leader {
    SiteKey unknown;
    Index3 coarse_site{};  ///< of the system that it belongs to; it may lie beyond a periodic wall
  };

  std::array<Leader, 2> leaders;
  double share = 0;
};

/// All that the rest of the solver knows of a rule.
struct Coupling {
  InterfaceSystem (*system_at)(const InterfaceGeometry& geometry, int component, const Index3& coarse_site);
  Following (*following_at)(const InterfaceGeometry& geometry, int component, const Index3& fine_site);
  const char* why_dissipative;
};

Coupling conforming_coupling();
Coupling averaged_coupling();

inline Coupling coupling_of(const Grid& subgrid) {
  return subgrid.rule == InterfaceRule::averaged ? averaged_coupling() : conforming_coupling();
}

}  // namespace yeenest
