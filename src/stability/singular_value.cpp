#include "src/stability/singular_value.hpp"

#include <fmt/format.h>
#include <slepceps.h>

#include <limits>

#include "src/materials/lightening.hpp"
#include "src/stability/owned.hpp"
#include "src/stability/petsc.hpp"
#include "src/stability/region_operator.hpp"
#include "yeenest/errors.hpp"

namespace yeenest {
namespace {

constexpr int krylov_vectors = 10;

/// Leapfrog steps of a region as a Hermitian shell matrix.
class Shell {
 public:
  Shell(RegionOperator& region, const Communicator& ranks, int steps)
      : region_(region), ranks_(ranks), steps_(steps) {
    const auto size = static_cast<PetscInt>(region.size());
    petsc_check(
        MatCreateShell(ranks.handle(), size, size, PETSC_DETERMINE, PETSC_DETERMINE, this, matrix_.out()));
    petsc_check(MatShellSetOperation(*matrix_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
    petsc_check(MatSetOption(*matrix_, MAT_HERMITIAN, PETSC_TRUE));
  }

  Mat operator*() const { return *matrix_; }

  /// Improves `vector` towards an eigenvector at one end of the spectrum. False if that did not converge.
  bool iterate(Vec vector, EPSWhich end, double tolerance, int most_restarts) const {
    Owned<EPS, EPSDestroy> solver;
    PetscInt size = 0;
    petsc_check(VecGetSize(vector, &size));
    petsc_check(EPSCreate(ranks_.handle(), solver.out()));
    petsc_check(EPSSetOperators(*solver, *matrix_, nullptr));
    petsc_check(EPSSetProblemType(*solver, EPS_HEP));
    petsc_check(EPSSetWhichEigenpairs(*solver, end));
    petsc_check(EPSSetDimensions(*solver, 1, std::min<PetscInt>(krylov_vectors, size), PETSC_DEFAULT));
    petsc_check(EPSSetTolerances(*solver, tolerance, most_restarts));
    petsc_check(EPSSetInitialSpace(*solver, 1, &vector));
    petsc_check(EPSSolve(*solver));
    PetscInt converged = 0;
    petsc_check(EPSGetConverged(*solver, &converged));
    if (converged > 0) petsc_check(EPSGetEigenvector(*solver, 0, vector, nullptr));
    return converged > 0;
  }

 private:
  static PetscErrorCode multiply(Mat matrix, Vec from, Vec to) {
    Shell* shell = nullptr;
    const double* in = nullptr;
    double* out = nullptr;
    petsc_check(MatShellGetContext(matrix, &shell));
    petsc_check(VecGetArrayRead(from, &in));
    petsc_check(VecGetArray(to, &out));
    shell->region_.leapfrog(shell->steps_, in, out);
    petsc_check(VecRestoreArrayRead(from, &in));
    return VecRestoreArray(to, &out);
  }

  RegionOperator& region_;
  Communicator ranks_;
  int steps_;
  Matrix matrix_;
};

/// Some eigenvalue of A lies within `residual` of `quotient`, and the largest is at least `quotient`.
struct Estimate {
  double quotient = 0;
  double residual = 0;
};

Estimate rayleigh(const Shell& one_step, double time_step, Vec unit_vector) {
  Vector image;
  double quotient = 0;
  double residual = 0;
  petsc_check(VecDuplicate(unit_vector, image.out()));
  petsc_check(MatMult(*one_step, unit_vector, *image));
  petsc_check(VecDot(unit_vector, *image, &quotient));
  petsc_check(VecAXPY(*image, -quotient, unit_vector));
  petsc_check(VecNorm(*image, NORM_2, &residual));
  return {(1 - quotient) / (time_step * time_step), residual / (time_step * time_step)};
}

// The top of the spectrum is crowded, and Lanczos on A itself would spend its time orthogonalising. So a
// rough pass finds a time step just past the limit. Leapfrog steps of that length are a Chebyshev-like
// polynomial in A that magnifies the top modes alone, at the speed of the kernel, and SLEPc converges on that
// in a few products.
double limit_of(const RegionOperator::Region& region, double classical_limit, int most_restarts) {
  const Communicator& ranks = region.ranks;
  const auto unconverged = [&] {
    return RunError(
        fmt::format("the singular value of region '{}' did not converge; use the default time step",
                    region.scene.hierarchy()[region.grid].name));
  };
  const double ceiling = 4 / (classical_limit * classical_limit);  // no eigenvalue of A is above it
  Vector vector;
  Estimate estimate;
  {
    RegionOperator plain(region, classical_limit);
    if (!ranks.any(plain.size() > 0)) return HUGE_VAL;
    const Shell one_step(plain, ranks, 1);
    petsc_check(MatCreateVecs(*one_step, vector.out(), nullptr));
    double* start = nullptr;
    petsc_check(VecGetArray(*vector, &start));
    plain.fill_start(start);
    petsc_check(VecRestoreArray(*vector, &start));
    if (!one_step.iterate(*vector, EPS_SMALLEST_REAL, 3e-3, most_restarts)) throw unconverged();
    estimate = rayleigh(one_step, classical_limit, *vector);
  }
  if (estimate.quotient < 1e-12 * ceiling) return HUGE_VAL;

  constexpr double accuracy = 4e-6;
  for (const double tolerance : {1e-3, 1e-5, 1e-8}) {
    const double cut = estimate.quotient * (1 - 1e-4);
    const double time_step = 2 / std::sqrt(cut);
    // An even count, so that the polynomial rises beyond the cut, and few enough steps that it cannot
    // overflow.
    const double growth_per_step = 2 * std::acosh(std::sqrt(ceiling / cut));
    const int steps = 2 * static_cast<int>(std::clamp(100 / growth_per_step, 1.0, 100.0));
    RegionOperator magnifying(region, time_step);
    if (!Shell(magnifying, ranks, steps).iterate(*vector, EPS_LARGEST_REAL, tolerance, most_restarts)) break;
    estimate = rayleigh(Shell(magnifying, ranks, 1), time_step, *vector);
    if (estimate.residual < accuracy * estimate.quotient)
      return 2 / std::sqrt(std::min(ceiling, estimate.quotient + estimate.residual));
  }
  throw unconverged();
}

/// A longer step lightens a parent more, and lowers its limit a little. So of any step and the limit that
/// goes with it, the shorter is safe, and the secant method finds where they meet.
double lightened_limit(RegionOperator::Region region, double cell_wise_limit, int most_restarts) {
  double safe = cell_wise_limit;
  double step = cell_wise_limit;
  std::optional<std::pair<double, double>> last;  // a step, and how far its limit lay above it
  for (int trial = 0; trial < 8; ++trial) {
    region.lightened_for = step;
    // Up to the cell-wise limit mu falls by under 0.22 of itself, and the fall goes as the step squared.
    const double mu_share =
        std::max(1 - 0.22 * std::pow(step / cell_wise_limit, 2), Lightening::least_permeability_share);
    const double limit =
        limit_of(region, cell_wise_limit * (trial == 0 ? 1 : std::sqrt(mu_share)), most_restarts);
    if (!std::isfinite(limit)) return limit;
    safe = std::max(safe, std::min(step, limit));
    const double gap = limit - step;
    if (std::abs(gap) < 1e-5 * step) break;
    const double next = last ? step - gap * (step - last->first) / (gap - last->second) : limit;
    last = {step, gap};
    step = std::clamp(next, std::min(step, limit), std::max(step, limit));
  }
  return safe;
}

}  // namespace

bool can_index_edges(const Grid& grid) {
  return 3 * grid.cells().nodes().count() <= std::numeric_limits<PetscInt>::max();
}

double singular_value_bytes(const IndexBox& cells) {
  return static_cast<double>(cells.count()) * sizeof(double) * (6 + 3 * (krylov_vectors + 7));
}

double singular_value_limit(const Scene& scene, const Partition& partition, const Communicator& ranks,
                            int grid, const Substeps& substeps, double cell_wise_limit, int most_restarts) {
  if (!std::isfinite(cell_wise_limit)) return HUGE_VAL;
  start_petsc();
  const RegionOperator::Region region{scene, partition, ranks, grid, substeps};
  const bool is_lightened = std::ranges::any_of(scene.hierarchy().children(grid),
                                                [&](int child) { return substeps.is_linked(child); });
  return is_lightened ? lightened_limit(region, cell_wise_limit, most_restarts)
                      : limit_of(region, cell_wise_limit, most_restarts);
}

}  // namespace yeenest
