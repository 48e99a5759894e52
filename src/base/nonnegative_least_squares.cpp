#include "src/base/nonnegative_least_squares.hpp"

#include <Eigen/QR>
#include <optional>
#include <vector>

namespace yeenest {

Eigen::VectorXd nonnegative_least_squares(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& wanted,
                                          std::size_t most_used,
                                          const std::function<bool(const Eigen::VectorXd&)>& is_enough) {
  Eigen::VectorXd values = Eigen::VectorXd::Zero(matrix.cols());
  const Eigen::ArrayXd norms = matrix.colwise().norm();
  std::vector<Eigen::Index> used;
  for (int round = 0; round < 100 && used.size() < most_used && !(is_enough && is_enough(values)); ++round) {
    Eigen::ArrayXd slopes = (matrix.transpose() * (wanted - matrix * values)).array() / norms;
    for (const Eigen::Index column : used) slopes[column] = 0;
    Eigen::Index steepest = 0;
    if (slopes.maxCoeff(&steepest) < 1e-12 * wanted.norm()) break;
    used.push_back(steepest);
    // Towards the unconstrained best, as far as the first value that reaches zero, which then leaves.
    for (double share = 0; share < 1 && !used.empty();) {
      const Eigen::VectorXd best = Eigen::MatrixXd(matrix(Eigen::all, used)).householderQr().solve(wanted);
      share = 1;
      std::optional<std::size_t> leaving;
      for (std::size_t i = 0; i < used.size(); ++i) {
        const double now = values[used[i]];
        const double next = best[static_cast<Eigen::Index>(i)];
        if (next >= 0 || now / (now - next) >= share) continue;
        share = now / (now - next);
        leaving = i;
      }
      values(used) = (values(used) + share * (best - values(used))).cwiseMax(0).eval();
      if (!leaving) break;
      values[used[*leaving]] = 0;
      used.erase(used.begin() + static_cast<std::ptrdiff_t>(*leaving));
    }
  }
  return values;
}

}  // namespace yeenest
