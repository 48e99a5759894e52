#include <Eigen/Eigenvalues>

#include "src/base/diagnostics.hpp"
#include "src/grid/rate_filter.hpp"
#include "yeenest/dissipation.hpp"

namespace yeenest {
namespace {

double sum_of_squares(const std::vector<double>& waves) {
  double sum = 0;
  for (const double wave : waves) sum += wave * wave;
  return sum;
}

}  // namespace

LinkSystem::LinkSystem(int substeps, double impedance, double time_step)
    : substeps_(substeps), impedance_(impedance), time_step_(time_step) {
  if (substeps >= 2 && impedance > 0 && time_step > 0) return;
  throw input_error(Code{"out_of_range"},
                    "a link needs two sub-steps or more, and a positive impedance and time step");
}

LinkSystem::Step LinkSystem::step(const State& state, double down, const std::vector<double>& back) const {
  if (std::ssize(back) != substeps_)
    throw input_error(Code{"out_of_range"}, "a link takes one wave from the child for each sub-step");
  const RateFilter filter(substeps_);
  Step step{state, down, back, {}, state.carry, {down, 0}};
  for (int k = 0; k < substeps_; ++k) {
    step.in.push_back(filter.new_weight(k) * down + filter.old_weight(k) * state.sent);
    step.up += filter.new_weight(substeps_ - 1 - k) * back[k] / substeps_;
    step.after.carry += filter.old_weight(substeps_ - 1 - k) * back[k] / substeps_;
  }
  return step;
}

double LinkSystem::storage(const State& state) const {
  return time_step_ / substeps_ / impedance_ * RateFilter(substeps_).stored(state.sent, state.carry);
}

double LinkSystem::supply(const Step& step) const {
  return time_step_ / impedance_ *
         (step.down * step.down - step.up * step.up +
          (sum_of_squares(step.back) - sum_of_squares(step.in)) / substeps_);
}

double LinkSystem::loss(const Step& step) const {
  return time_step_ / substeps_ / impedance_ *
         RateFilter(substeps_).lost(sum_of_squares(step.back), step.up - step.before.carry, step.after.carry,
                                    step.before.carry);
}

/// The form's matrix follows from its values, as Q(a + b) - Q(a - b) = 4 a' Q b.
bool LinkSystem::dissipative() const {
  const int size = 3 + substeps_;
  const auto form = [&](const Eigen::VectorXd& x) {
    const Step taken = step({x[0], x[1]}, x[2], {x.begin() + 3, x.end()});
    return supply(taken) - storage(taken.after) + storage(taken.before);
  };
  Eigen::MatrixXd matrix(size, size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      const Eigen::VectorXd a = Eigen::VectorXd::Unit(size, i);
      const Eigen::VectorXd b = Eigen::VectorXd::Unit(size, j);
      matrix(i, j) = (form(a + b) - form(a - b)) / 4;
    }
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix, Eigen::EigenvaluesOnly);
  return solver.eigenvalues()[0] >= -1e-12 * solver.eigenvalues()[size - 1];
}

}  // namespace yeenest
