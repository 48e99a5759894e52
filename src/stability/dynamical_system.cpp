#include <petscksp.h>

#include "src/stability/owned.hpp"
#include "src/stability/petsc.hpp"
#include "yeenest/dissipation.hpp"

namespace yeenest {
namespace {

constexpr double rounding = 1e-12;

/// product = matrix vector, in a new vector.
void multiply(Mat matrix, Vec vector, Vector& product) {
  petsc_check(MatCreateVecs(matrix, nullptr, product.out()));
  petsc_check(MatMult(matrix, vector, *product));
}

double dot(Vec a, Vec b) {
  double product = 0;
  petsc_check(VecDot(a, b, &product));
  return product;
}

/// sum = a + scale b, in a new matrix.
void add(Mat a, double scale, Mat b, Matrix& sum) {
  petsc_check(MatDuplicate(a, MAT_COPY_VALUES, sum.out()));
  petsc_check(MatAXPY(*sum, scale, b, DIFFERENT_NONZERO_PATTERN));
}

bool are_equal(Mat a, Mat b) {
  Matrix difference;
  add(a, -1, b, difference);
  double size = 0;
  double error = 0;
  petsc_check(MatNorm(a, NORM_FROBENIUS, &size));
  petsc_check(MatNorm(*difference, NORM_FROBENIUS, &error));
  return error <= rounding * size;
}

/// Whether a symmetric matrix, scaled as would give R a unit diagonal and shifted, has only positive pivots.
bool is_positive(Mat symmetric, Mat r, double shift) {
  Vector scale;
  petsc_check(MatCreateVecs(r, scale.out(), nullptr));
  petsc_check(MatGetDiagonal(r, *scale));
  petsc_check(VecSqrtAbs(*scale));
  petsc_check(VecReciprocal(*scale));
  Matrix scaled;
  add(symmetric, 0, r, scaled);  // R's pattern has the whole diagonal
  petsc_check(MatDiagonalScale(*scaled, *scale, *scale));
  petsc_check(MatShift(*scaled, shift));
  petsc_check(MatSetOption(*scaled, MAT_SYMMETRIC, PETSC_TRUE));

  Owned<IS, ISDestroy> rows;
  Owned<IS, ISDestroy> columns;
  Matrix factor;
  MatFactorInfo info;
  petsc_check(MatFactorInfoInitialize(&info));
  info.fill = 5;
  petsc_check(MatGetOrdering(*scaled, MATORDERINGND, rows.out(), columns.out()));
  petsc_check(MatGetFactor(*scaled, MATSOLVERPETSC, MAT_FACTOR_CHOLESKY, factor.out()));
  petsc_check(MatCholeskyFactorSymbolic(*factor, *scaled, *rows, &info));
  petsc_check(MatCholeskyFactorNumeric(*factor, *scaled, &info));
  MatFactorError failure = MAT_FACTOR_NOERROR;
  petsc_check(MatFactorGetError(*factor, &failure));
  if (failure != MAT_FACTOR_NOERROR) return false;
  PetscInt negative = 0;
  PetscInt zero = 0;
  petsc_check(MatGetInertia(*factor, &negative, &zero, nullptr));
  return negative == 0 && zero == 0;
}

}  // namespace

struct DynamicalSystem::Parts {
  Matrices matrices;
  double time_step = 0;
  std::array<Matrix, 5> references;
  Matrix r_minus_f;
  Owned<KSP, KSPDestroy> solver;  // of R + F
};

DynamicalSystem::DynamicalSystem(const Matrices& matrices, double time_step)
    : parts_(std::make_shared<Parts>()) {
  parts_->matrices = matrices;
  parts_->time_step = time_step;
  const std::array all{matrices.r, matrices.f, matrices.b, matrices.l, matrices.s};
  for (std::size_t i = 0; i < all.size(); ++i) {
    petsc_check(PetscObjectReference(reinterpret_cast<PetscObject>(all[i])));
    *parts_->references[i].out() = all[i];
  }
  Matrix r_plus_f;
  add(matrices.r, 1, matrices.f, r_plus_f);
  add(matrices.r, -1, matrices.f, parts_->r_minus_f);
  PC factors = nullptr;
  petsc_check(KSPCreate(PETSC_COMM_SELF, parts_->solver.out()));
  petsc_check(KSPSetOperators(*parts_->solver, *r_plus_f, *r_plus_f));
  petsc_check(KSPSetType(*parts_->solver, KSPPREONLY));
  petsc_check(KSPSetErrorIfNotConverged(*parts_->solver, PETSC_TRUE));
  petsc_check(KSPGetPC(*parts_->solver, &factors));
  petsc_check(PCSetType(factors, PCLU));
  petsc_check(PCFactorSetZeroPivot(factors, 1e-300));  // SI entries of small cells are tiny
}

const DynamicalSystem::Matrices& DynamicalSystem::matrices() const { return parts_->matrices; }
double DynamicalSystem::time_step() const { return parts_->time_step; }

void DynamicalSystem::step(Vec state, Vec input, Vec next) const {
  Vector right_side;
  multiply(*parts_->r_minus_f, state, right_side);
  petsc_check(MatMultAdd(matrices().b, input, *right_side, *right_side));
  petsc_check(KSPSolve(*parts_->solver, *right_side, next));
}

double DynamicalSystem::storage(Vec state) const {
  Vector image;
  multiply(matrices().r, state, image);
  return time_step() * dot(state, *image) / 2;
}

double DynamicalSystem::supply(Vec state, Vec input, Vec next) const {
  Vector scaled;
  Vector spread;
  multiply(matrices().s, input, scaled);
  multiply(matrices().l, *scaled, spread);
  return time_step() * (dot(state, *spread) + dot(next, *spread)) / 2;
}

Conditions DynamicalSystem::conditions() const {
  const auto& [r, f, b, l, s] = matrices();
  Matrix r_transposed;
  Matrix f_transposed;
  Matrix loss;
  Matrix supply;
  petsc_check(MatTranspose(r, MAT_INITIAL_MATRIX, r_transposed.out()));
  petsc_check(MatTranspose(f, MAT_INITIAL_MATRIX, f_transposed.out()));
  add(f, 1, *f_transposed, loss);
  petsc_check(MatMatMult(l, s, MAT_INITIAL_MATRIX, PETSC_DEFAULT, supply.out()));
  return {are_equal(r, *r_transposed) && is_positive(r, r, 0), is_positive(*loss, r, rounding),
          are_equal(b, *supply)};
}

}  // namespace yeenest
