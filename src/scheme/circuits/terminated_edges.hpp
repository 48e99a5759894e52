#pragma once

#include "src/scheme/circuits/edge_unknowns.hpp"
#include "src/scheme/circuits/shared_edges.hpp"

namespace yeenest {

/// Solves the terminations of apertures. With s the sheet's loss, and each mode's field and weights in the
/// columns of F and W, a termination draws the current moments
///
///     s E + U c,   U = [W, s F],   c = [Fᵀ s F + Y, -1; -1, 0] Uᵀ E + the branches' history
///
/// from the mean E of a step. The first term joins each edge's own loss.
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
  using Terms = SharedEdges::Terms;

  struct Part {
    int number = 0;
    std::shared_ptr<const Termination> load;
    SharedEdges::Group group;
    std::vector<std::vector<Branches>> branches;  // of each mode
    std::vector<std::vector<double>> columns;     // U
    std::vector<double> sheet;                    // the matrix of c without Y, by columns
    std::vector<double> from_free;                // c from Uᵀ E without the modes' currents
    std::vector<double> from_history;
    std::vector<double> readings;
    double sheet_power = 0;  // what the modes add to the sheet's loss, or take from it
  };

  static void factor(Part& part, const std::vector<Terms>& terms);
  void solve(Part& part, std::int64_t step, EdgeUnknowns& unknowns);
  void for_each_counted(const std::function<void(const Branches&)>& visit) const;

  double time_step_;
  SharedEdges shared_;
  std::vector<Part> parts_;
  bool has_any_;  // in the model
};

}  // namespace yeenest
