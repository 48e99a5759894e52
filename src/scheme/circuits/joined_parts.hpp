#pragma once

#include "src/scheme/circuits/branches.hpp"
#include "src/scheme/circuits/shared_edges.hpp"
#include "src/scheme/energy/energy_balance.hpp"

namespace yeenest {

/// Lumped parts that carry one current over their whole width. Capacitors side by side would each close a
/// loop with the next, in which a current can ring unseen by any port.
///
/// A part's branches see u = sum of share E over its edges, and each edge takes its share of their current
/// moment J. So the edges give up J u, which is just what the branches take.
class JoinedParts {
 public:
  /// `unknowns` names the edges that this rank solves in some grids that step together.
  JoinedParts(const Domain& domain, const Loads& loads, const std::vector<SiteKey>& unknowns,
              double time_step);

  /// Adds the parts' currents to E', which is `values`. `response` is its change with a unit of current.
  void solve(std::int64_t step, std::span<const double> response, std::span<double> values);

  void add_stored(EnergyBalance& balance) const;
  void add_flows(EnergyBalance& balance) const;
  void archive(Archive& archive);

 private:
  struct Part {
    int number = 0;
    SharedEdges::Group group;
    std::vector<double> shares;
    std::vector<Branches> branches;
    double conductance = 0;
    double mean_field = 0;  // u
  };

  void solve(Part& part, std::int64_t step, std::span<const double> response, std::span<double> values);

  SharedEdges shared_;
  std::vector<Part> parts_;
};

}  // namespace yeenest
