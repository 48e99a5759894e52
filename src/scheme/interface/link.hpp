#pragma once

#include "src/grid/rate_filter.hpp"
#include "src/scheme/interface/interface.hpp"

namespace yeenest {

/// One rank's part of the links of subgrids that take p sub-steps, each h long, in a step of their parents.
///
/// A coarse edge on the interface has two copies: the parent's, and the child's with the lumped fine edges.
/// For its mean over a step each obeys Y Ebar = J + U, where U is the hanging variable. They are joined by a
/// line of impedance Z = 1 / Y of the parent's copy, whose waves pass a RateFilter:
///
///     down = Z J / 2
///     Ebar_k = (J_child + 2 in_k / Z) / (Y_child + 1 / Z),   back_k = Ebar_k - in_k
///     Ebar of the parent's copy = down + up
///
/// That line reflects nothing into the parent, so `down` is known before the child takes its steps.
///
/// Its delay is a capacitance of delta dt / Z, of which the parent pays back only the part that its mass
/// makes. So the poles, ports, parts and films of both sides load the child's copy, where they do not enter
/// Z.
class Link {
 public:
  /// Collective, if the scope is shared.
  Link(Domain& domain, const Loads& loads, const InterfaceScope& scope, int substeps, double parent_step,
       double child_step);

  int substeps() const { return filter_.substeps(); }

  /// Their sums and solutions travel as those of any interface.
  Interface& parent_side() { return parent_side_; }
  Interface& child_side() { return child_side_; }

  /// The three stages of a parent's step. The second comes in each of the child's, which `child_step` counts
  /// from the start of the run. Each of the last two posts its side's solution.
  void send_down(std::int64_t parent_step);
  void solve_child_side(std::int64_t child_step);
  void return_up();

  /// These leave out the terms of the two sides. The flows are those of the parent's last step.
  void add_stored(EnergyBalance& balance) const;
  void add_flows(EnergyBalance& balance) const;

  void archive(Archive& archive);

 private:
  bool is_linked(std::size_t edge);
  void place_loads(const Loads& loads);
  double up(std::size_t edge) const { return last_carry_[edge] + prompt_[edge]; }

  RateFilter filter_;
  double parent_step_;
  double child_step_;
  Interface parent_side_;
  Interface child_side_;

  // For each coarse edge, in the order of the unknowns of either side.
  std::vector<double> admittance_;  // 1 / Z; zero in metal, and where one side has only pmc cells
  std::vector<double> down_;
  std::vector<double> last_down_;
  std::vector<double> prompt_;  // the part of `up` that is not carried
  std::vector<double> carry_;
  std::vector<double> last_carry_;
  std::vector<double> in_squares_;
  std::vector<double> back_squares_;
};

}  // namespace yeenest
