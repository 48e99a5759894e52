#include "src/stability/nearest_subspace.hpp"

#include <dlfcn.h>
#include <slepceps.h>

#include <Eigen/Core>
#include <algorithm>
#include <random>

#include "src/stability/owned.hpp"
#include "src/stability/petsc.hpp"

namespace yeenest {
namespace {

/// OpenBLAS splits a sum among as many threads as the rank has cores, so its rounding would depend on mpirun.
class OneBlasThread {
 public:
  OneBlasThread() {
    if (get_ == nullptr || set_ == nullptr) return;
    threads_ = get_();
    set_(1);
  }
  OneBlasThread(const OneBlasThread&) = delete;
  OneBlasThread& operator=(const OneBlasThread&) = delete;
  ~OneBlasThread() {
    if (threads_ > 0) set_(threads_);
  }

 private:
  int (*get_)() = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  void (*set_)(int) = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  int threads_ = 0;
};

/// A⁻¹ on what is left once the subspace found so far is taken out.
class DeflatedInverse {
 public:
  explicit DeflatedInverse(const SparseRows& rows)
      : size_(static_cast<PetscInt>(rows.starts.size() - 1)), basis_(size_, 0) {
    const std::vector<PetscInt> starts(rows.starts.begin(), rows.starts.end());
    const std::vector<PetscInt> columns(rows.columns.begin(), rows.columns.end());
    Matrix matrix;
    petsc_check(MatCreate(PETSC_COMM_SELF, matrix.out()));
    petsc_check(MatSetSizes(*matrix, size_, size_, size_, size_));
    petsc_check(MatSetType(*matrix, MATSEQAIJ));
    petsc_check(MatSeqAIJSetPreallocationCSR(*matrix, starts.data(), columns.data(), rows.values.data()));
    factor(*matrix);
    petsc_check(MatCreateVecs(*matrix, in_.out(), out_.out()));
    petsc_check(MatCreateShell(PETSC_COMM_SELF, size_, size_, size_, size_, this, shell_.out()));
    petsc_check(MatShellSetOperation(*shell_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
  }

  bool is_singular() const { return is_singular_; }
  Eigen::Index found() const { return basis_.cols(); }
  Eigen::Index left() const { return size_ - found(); }

  /// Adds the largest eigenvalues that are left to the subspace, and gives their sizes.
  std::vector<double> extend(int count) {
    Owned<EPS, EPSDestroy> solver;
    petsc_check(EPSCreate(PETSC_COMM_SELF, solver.out()));
    petsc_check(EPSSetOperators(*solver, *shell_, nullptr));
    petsc_check(EPSSetProblemType(*solver, EPS_NHEP));
    petsc_check(EPSSetWhichEigenpairs(*solver, EPS_LARGEST_MAGNITUDE));
    petsc_check(EPSSetDimensions(*solver, count, 2 * count + spare_vectors, PETSC_DEFAULT));
    petsc_check(EPSSetTolerances(*solver, 1e-10, 300));
    // Of a repeated eigenvalue a search finds only the start's own part, so each search has another start.
    std::ranges::generate(values_of(*in_), [this] { return static_cast<double>(draws_()) / 0x1p31 - 1; });
    petsc_check(EPSSetInitialSpace(*solver, 1, in_.out()));
    petsc_check(EPSSolve(*solver));
    PetscInt converged = 0;
    petsc_check(EPSGetConverged(*solver, &converged));
    if (converged < count) return {};
    Vec* vectors = nullptr;
    petsc_check(VecDuplicateVecs(*in_, converged, &vectors));
    petsc_check(EPSGetInvariantSubspace(*solver, vectors));
    std::vector<double> sizes;
    for (PetscInt i = 0; i < converged; ++i) {
      double real = 0;
      double imaginary = 0;
      petsc_check(EPSGetEigenvalue(*solver, i, &real, &imaginary));
      sizes.push_back(std::hypot(real, imaginary));
      basis_.conservativeResize(Eigen::NoChange, found() + 1);
      basis_.col(found() - 1).setZero();
      basis_.col(found() - 1) = remainder(remainder(values_of(vectors[i]))).normalized();
    }
    petsc_check(VecDestroyVecs(converged, &vectors));
    return sizes;
  }

  void take_all() { basis_.setIdentity(size_, size_); }

  Subspace subspace() {
    Eigen::MatrixXd inverse(found(), found());
    for (Eigen::Index column = 0; column < found(); ++column)
      inverse.col(column) = basis_.transpose() * solve(basis_.col(column));
    return {static_cast<int>(found()),
            {basis_.data(), basis_.data() + basis_.size()},
            {inverse.data(), inverse.data() + inverse.size()}};
  }

  static constexpr int spare_vectors = 14;

 private:
  void factor(Mat matrix) {
    Owned<IS, ISDestroy> rows;
    Owned<IS, ISDestroy> columns;
    MatFactorInfo settings;
    petsc_check(MatFactorInfoInitialize(&settings));
    settings.fill = 8;
    settings.zeropivot = 1e-200;
    petsc_check(MatGetOrdering(matrix, MATORDERINGND, rows.out(), columns.out()));
    petsc_check(MatGetFactor(matrix, MATSOLVERPETSC, MAT_FACTOR_LU, factors_.out()));
    petsc_check(MatLUFactorSymbolic(*factors_, matrix, *rows, *columns, &settings));
    petsc_check(MatLUFactorNumeric(*factors_, matrix, &settings));
    MatFactorError error = MAT_FACTOR_NOERROR;
    petsc_check(MatFactorGetError(*factors_, &error));
    is_singular_ = error != MAT_FACTOR_NOERROR;
  }

  /// A sequential vector keeps its array in place, and none of these has its norm asked for.
  Eigen::Map<Eigen::VectorXd> values_of(Vec vector) const {
    double* values = nullptr;
    petsc_check(VecGetArray(vector, &values));
    const Eigen::Map<Eigen::VectorXd> mapped(values, size_);
    petsc_check(VecRestoreArray(vector, &values));
    return mapped;
  }

  Eigen::VectorXd remainder(const Eigen::VectorXd& vector) const {
    return vector - basis_ * (basis_.transpose() * vector);
  }

  Eigen::VectorXd solve(const Eigen::VectorXd& vector) {
    values_of(*in_) = vector;
    petsc_check(MatSolve(*factors_, *in_, *out_));
    return values_of(*out_);
  }

  static PetscErrorCode multiply(Mat matrix, Vec from, Vec to) {
    DeflatedInverse* self = nullptr;
    const double* in = nullptr;
    petsc_check(MatShellGetContext(matrix, &self));
    petsc_check(VecGetArrayRead(from, &in));
    self->values_of(to) =
        self->remainder(self->solve(self->remainder(Eigen::Map<const Eigen::VectorXd>(in, self->size_))));
    return VecRestoreArrayRead(from, &in);
  }

  PetscInt size_;
  Eigen::MatrixXd basis_;
  Matrix factors_;
  Matrix shell_;
  Vector in_;
  Vector out_;
  bool is_singular_ = false;
  std::mt19937 draws_{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp): each run must find the same modes
};

}  // namespace

std::optional<Subspace> nearest_subspace(const SparseRows& matrix, int count) {
  const OneBlasThread one_thread;
  DeflatedInverse inverse(matrix);
  if (inverse.is_singular()) return std::nullopt;
  std::vector<double> sizes;
  for (int wanted = count;; wanted = 1) {
    if (inverse.left() < 2 * (2 * wanted + DeflatedInverse::spare_vectors)) {
      inverse.take_all();
      break;
    }
    const std::vector<double> added = inverse.extend(wanted);
    if (added.empty()) return std::nullopt;
    if (!sizes.empty() && std::ranges::max(added) <= sizes[count - 1]) break;
    sizes.insert(sizes.end(), added.begin(), added.end());
    std::ranges::sort(sizes, std::greater{});
  }
  return inverse.subspace();
}

}  // namespace yeenest
