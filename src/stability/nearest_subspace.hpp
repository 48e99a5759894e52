#pragma once

#include <optional>
#include <span>
#include <vector>

namespace yeenest {

/// A square matrix in compressed rows, each with ascending columns and an entry on the diagonal.
struct SparseRows {
  std::span<const int> starts;
  std::span<const int> columns;
  std::span<const double> values;
};

/// An invariant subspace of a matrix A. Both matrices are stored by columns.
struct Subspace {
  int dimension = 0;
  std::vector<double> basis;    ///< Q, which is orthonormal
  std::vector<double> inverse;  ///< Qᵀ A⁻¹ Q
};

/// The subspace of at least the `count` eigenvalues nearest to zero, each as often as it is repeated. None if
/// A is singular, or the search does not converge. One rank works alone, after start_petsc().
std::optional<Subspace> nearest_subspace(const SparseRows& matrix, int count);

}  // namespace yeenest
