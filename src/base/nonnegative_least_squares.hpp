#pragma once

#include <Eigen/Core>
#include <functional>

namespace yeenest {

/// Lawson and Hanson's active sets: the least |A x - b| with no negative x. It ends early once `most_used`
/// values are positive, or once they are enough.
Eigen::VectorXd nonnegative_least_squares(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& wanted,
                                          std::size_t most_used,
                                          const std::function<bool(const Eigen::VectorXd&)>& is_enough = {});

}  // namespace yeenest
