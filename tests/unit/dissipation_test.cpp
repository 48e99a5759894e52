#include "yeenest/dissipation.hpp"

#include <gtest/gtest.h>

#include <Eigen/SVD>
#include <random>

#include "src/materials/material_map.hpp"
#include "src/stability/owned.hpp"
#include "src/stability/singular_value.hpp"
#include "tests/support.hpp"

namespace yeenest {
namespace {

Case rough_region(const std::vector<std::string>& overrides = {}) {
  return small_case(R"(
      grid = {x = [0, 1, 1.7, 3, 4], y = [0, 0.8, 2, 3], z = [0, 1, 2, 3.5]}
      boundary = {x = "pmc", y = ["pec", "pmc"], z = "pmc"}
      material.rough.random = {permittivity = [1, 3], conductivity = [0, 2], seed = 5}
      material.magnetic = {permeability = [2, 1.2, 3], conductivity = 0.5}
      object = [{shape = "box", material = "rough", min = [0, 0, 0], max = [4, 3, 3.5]},
                {shape = "box", material = "magnetic", min = [1, 0, 1], max = [3, 2, 2]}]
      )",
                    overrides);
}

void fill(Vector& vector, std::size_t size, const std::function<double(std::size_t)>& value) {
  if (*vector == nullptr) VecCreateSeq(PETSC_COMM_SELF, static_cast<PetscInt>(size), vector.out());
  double* values = nullptr;
  VecGetArray(*vector, &values);
  for (std::size_t i = 0; i < size; ++i) values[i] = value(i);
  VecRestoreArray(*vector, &values);
}

double entry(const Vector& vector, std::size_t index) {
  double value = 0;
  const auto at = static_cast<PetscInt>(index);
  VecGetValues(*vector, 1, &at, &value);
  return value;
}

struct Trial {
  double worst_excess = -HUGE_VAL;  // of the rise in storage over the supply, relative to the storage
  double least_storage = HUGE_VAL;
};

Trial drive_randomly(const RegionSystem& region, int steps) {
  std::mt19937 random(11);
  const auto noise = [&](std::size_t /*index*/) { return std::normal_distribution()(random); };
  Vector state;
  Vector next;
  Vector input;
  fill(state, region.states.size(), [](std::size_t /*index*/) { return 0; });
  fill(next, region.states.size(), noise);
  Trial trial;
  for (int step = 0; step < steps; ++step) {
    fill(input, region.inputs.size(), noise);
    region.system.step(*state, *input, *next);
    const double stored = region.system.storage(*next);
    const double excess =
        stored - region.system.storage(*state) - region.system.supply(*state, *input, *next);
    trial.worst_excess = larger(trial.worst_excess, excess / std::abs(stored));
    trial.least_storage = smaller(trial.least_storage, stored);
    VecCopy(*next, *state);
  }
  return trial;
}

double limit_of(const Case& model) {
  return check(model, {.cfl = true}).regions[0].singular_value_limit.value_or(0);
}

/// The solver's fields as the state of a region.
void fill_state(Vector& state, const Running& running, int grid, const RegionSystem& region) {
  const MaterialMap map(running.plan.scene(), grid, running.plan.scene().hierarchy()[grid].cells().nodes());
  fill(state, region.states.size(), [&](std::size_t i) {
    const auto& [field, c, site] = region.states[i];
    return running.field(grid, field, c, site) /
           (field == Field::magnetic ? map.live_share(field, c, site) : 1);
  });
}

TEST(Dissipation, MatricesStepAsTheSolverDoes) {
  const char* kick = "source=[{type='current',direction='x',at=[2,1,1],waveform={bandwidth=4e11,delay=0}}]";
  Running running(rough_region({kick, "run.precision=double", "boundary.z=periodic"}), alone());
  const RegionSystem region = region_system(running.model, "root", running.plan.time_step());
  running.simulation.advance(10);
  Vector state;
  Vector input;
  Vector expected;
  fill_state(state, running, 0, region);
  fill(input, region.inputs.size(), [](std::size_t /*index*/) { return 0; });
  for (int step = 0; step < 50; ++step) region.system.step(*state, *input, *state);
  running.simulation.advance(50);
  fill_state(expected, running, 0, region);
  double size = 0;
  VecNorm(*expected, NORM_INFINITY, &size);
  ASSERT_GT(size, 0);
  for (std::size_t i = 0; i < region.states.size(); ++i)
    EXPECT_NEAR(entry(state, i), entry(expected, i), 1e-12 * size);
  EXPECT_NEAR(
      region.system.storage(*state) / running.simulation.stepper().energy_balance()[EnergyBalance::stored], 1,
      1e-12);
}

TEST(Dissipation, PetscIsLeftOnTheWholeWorld) {
  const RegionSystem region = region_system(rough_region(), "root", 1e-13);
  EXPECT_EQ(PETSC_COMM_WORLD, MPI_COMM_WORLD);
}

TEST(Dissipation, HangingVariablesAreTheTangentialField) {
  // A uniform H has no curl, so it drives no E when the hanging variables carry it on.
  const Case model = small_case(R"(
      grid = {min = [0, 0, 0], max = [4, 4, 4], cells = 4}
      boundary = {x = "pmc", y = "pmc", z = "pmc"}
      subgrid = [{name = "hole", min = [1, 1, 1], max = [3, 2, 3], ratio = 2}])");
  for (const char* name : {"root", "hole"}) {
    const RegionSystem region = region_system(model, name, 5e-13);
    ASSERT_FALSE(region.inputs.empty());
    Vector state;
    Vector input;
    const auto uniform = [](const Sample& sample) {
      return sample.field == Field::magnetic ? sample.component + 1.0 : 0;
    };
    fill(state, region.states.size(), [&](std::size_t i) { return uniform(region.states[i]); });
    fill(input, region.inputs.size(), [&](std::size_t i) { return uniform(region.inputs[i]); });
    region.system.step(*state, *input, *state);
    for (std::size_t i = 0; i < region.states.size(); ++i)
      EXPECT_NEAR(entry(state, i), uniform(region.states[i]), 1e-11);
  }
}

TEST(Dissipation, InequalityHoldsJustBelowTheLimit) {
  const RegionSystem region = region_system(rough_region(), "root", 0.999 * limit_of(rough_region()));
  EXPECT_TRUE(region.system.conditions().dissipative());
  const Trial trial = drive_randomly(region, 500);
  EXPECT_LT(trial.worst_excess, 1e-12);
  EXPECT_GT(trial.least_storage, 0);
}

TEST(Dissipation, StorageTurnsNegativeJustPastTheLimit) {
  const RegionSystem region = region_system(rough_region(), "root", 1.001 * limit_of(rough_region()));
  const Conditions conditions = region.system.conditions();
  EXPECT_FALSE(conditions.storage_is_positive);
  EXPECT_TRUE(conditions.loss_is_positive && conditions.supply_matches);
  EXPECT_LT(drive_randomly(region, 500).least_storage, 0);
}

TEST(Dissipation, NegativeConductivityBreaksTheInequality) {
  Case model = rough_region();
  model.materials["magnetic"].conductivity = {-8, -8, -8};
  const RegionSystem region = region_system(model, "root", 1e-12);
  const Conditions conditions = region.system.conditions();
  EXPECT_FALSE(conditions.loss_is_positive);
  EXPECT_TRUE(conditions.storage_is_positive && conditions.supply_matches);
  EXPECT_GT(drive_randomly(region, 100).worst_excess, 1e-3);
}

TEST(Dissipation, AForeignSystemWithTheWrongSupplyFails) {
  const RegionSystem region = region_system(rough_region(), "root", 1e-12);
  DynamicalSystem::Matrices matrices = region.system.matrices();
  Matrix reversed;
  MatDuplicate(matrices.s, MAT_COPY_VALUES, reversed.out());
  MatScale(*reversed, -1);
  matrices.s = *reversed;
  EXPECT_FALSE(DynamicalSystem(matrices, 1e-12).conditions().supply_matches);
}

TEST(SingularValue, MatchesADenseDecomposition) {
  // With dt = 1, R = [m, -K^T/2; -K/2, mu V], and Sigma is K scaled by both diagonals.
  const RegionSystem region = region_system(rough_region(), "root", 1);
  const auto at = [&](int row, int column) {
    double value = 0;
    MatGetValues(region.system.matrices().r, 1, &row, 1, &column, &value);
    return value;
  };
  const auto edges = static_cast<int>(std::ranges::count(region.states, Field::electric, &Sample::field));
  Eigen::MatrixXd sigma(edges, region.states.size() - edges);
  for (int f = edges; f < std::ssize(region.states); ++f) {
    for (int e = 0; e < edges; ++e) sigma(e, f - edges) = 2 * at(e, f) / std::sqrt(at(e, e) * at(f, f));
  }
  const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::HouseholderQRPreconditioner> dense(sigma);
  const double ratio = limit_of(rough_region()) / (2 / dense.singularValues()[0]);
  EXPECT_NEAR(ratio, 1, 1e-5);
  EXPECT_LE(ratio, 1 + 1e-13);
}

TEST(SingularValue, AnUnconvergedSolveIsAnError) {
  const Case model = rough_region({"grid={min=[0,0,0],max=[4,3,3.5],cells=24}"});
  const Plan plan(model, alone());
  EXPECT_THROW(singular_value_limit(plan.scene(), plan.partition(), alone(), 0, {},
                                    plan.report().regions[0].classical_limit, 1),
               RunError);
}

TEST(SingularValue, AClosedBoxIsBoundedBelowItsLimitAndGrowsAbove) {
  const Case model = small_case("grid = {min = [0, 0, 0], max = [6, 5, 4], cells = [6, 5, 4]}");
  const Plan plan(model, alone());
  const auto largest_field = [&](double time_step) {
    Domain domain(plan.scene(), plan.partition(), alone(), {Precision::float64});
    Stepper stepper(domain, Loads(plan.scene()), {time_step}, false);
    const std::size_t edge = domain.blocks()[0].offset(Field::electric, 2, {3, 2, 1});
    domain.fields().set(edge, 1);
    domain.pin(edge);
    double largest = 0;
    stepper.advance(2000, [&] { largest = larger(largest, std::abs(domain.fields()[edge])); });
    return largest;
  };
  const double bounded = largest_field(0.999 * limit_of(model));
  EXPECT_GT(bounded, 0.1);
  EXPECT_LT(bounded, 10);
  EXPECT_GT(largest_field(1.001 * limit_of(model)), 1e30);
}

}  // namespace
}  // namespace yeenest
