#pragma once

#include "decomposition/mailbox.hpp"
#include "src/scheme/circuits/edge_unknowns.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// Solves the terminations of apertures. With s the sheet's loss, and each mode's field and weights in the
/// columns of F and W, a termination draws the current moments
///
///     s E + U c,   U = [W, s F],   c = [Fᵀ s F + Y, -1; -1, 0] Uᵀ E + the branches' history
///
/// from the mean E of a step. The first term joins each edge's own loss. For the second, every rank with an
/// edge of the aperture gets the values of all, and solves for c by itself in the same order.
class TerminatedEdges {
 public:
  /// Adds the sheets' losses to `unknowns`, which is yet to be factored.
  TerminatedEdges(const Domain& domain, const Loads& loads, EdgeUnknowns& unknowns, double time_step);

  /// Adds the modes' currents to the E' of `unknowns`.
  void solve(std::int64_t step, EdgeUnknowns& unknowns);

  /// Of a termination's meters, at the middle of the last step. One rank has them; on the others it is null.
  const std::vector<double>* readings(int termination) const;

  void add_stored(EnergyBalance& balance) const;
  void add_flows(EnergyBalance& balance) const;
  void archive(Archive& archive);

 private:
  /// An edge's mean E without the modes' currents, and how much a unit of current lowers that.
  using Terms = std::array<double, 2>;

  struct Edge {
    int owner = 0;
    std::size_t unknown = 0;  // if it is this rank's
    std::size_t slot = 0;     // in its owner's message
  };

  struct Part {
    int number = 0;
    std::shared_ptr<const Termination> load;
    std::vector<Edge> edges;
    std::vector<std::pair<int, std::size_t>> messages;  // each rank with an edge, and our first slot for it
    std::vector<std::vector<Branches>> branches;        // of each mode
    std::vector<std::vector<double>> columns;           // U
    std::vector<double> sheet;                          // the matrix of c without Y, by columns
    std::vector<double> from_free;                      // c from Uᵀ E without the modes' currents
    std::vector<double> from_history;
    std::vector<double> readings;
    double sheet_power = 0;  // what the modes add to the sheet's loss, or take from it
  };

  void connect(Part& part);
  static void factor(Part& part, const std::vector<Terms>& terms);
  void solve(Part& part, std::int64_t step, EdgeUnknowns& unknowns);
  bool is_counted(const Part& part) const { return part.edges.front().owner == rank_; }
  void for_each_counted(const std::function<void(const Branches&)>& visit) const;

  int rank_;
  double time_step_;
  Mailbox mailbox_;
  std::vector<Part> parts_;
  bool has_any_;  // in the model
};

}  // namespace yeenest
