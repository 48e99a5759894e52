#pragma once

#include "decomposition/mailbox.hpp"
#include "src/scheme/circuits/branches.hpp"
#include "src/scheme/energy/energy_balance.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// Lumped parts that carry one current over their whole width. Capacitors side by side would each close a
/// loop with the next, in which a current can ring unseen by any port.
///
/// A part's branches see u = sum of share E over its edges, and each edge takes its share of their current
/// moment J. So the edges give up J u, which is just what the branches take. Every rank with an edge of a
/// part gets the values of all, and solves the part for itself in the same order.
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
  /// An edge's terms in u, and in the change of u with J.
  using Terms = std::array<double, 2>;

  struct Edge {
    double share = 0;
    int owner = 0;
    std::size_t unknown = 0;  // if it is this rank's
    std::size_t slot = 0;     // in its owner's message
  };

  struct Part {
    int number = 0;
    std::vector<Edge> edges;
    std::vector<std::pair<int, std::size_t>>
        messages;  // each rank with an edge, and this rank's first slot for it
    std::vector<Branches> branches;
    double conductance = 0;
    double mean_field = 0;  // u
  };

  void connect(Part& part);
  void solve(Part& part, std::int64_t step, std::span<const double> response, std::span<double> values);
  bool is_counted(const Part& part) const { return part.edges.front().owner == rank_; }

  int rank_;
  Mailbox mailbox_;
  std::vector<Part> parts_;
};

}  // namespace yeenest
