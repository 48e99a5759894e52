#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "tests/support.hpp"
#include "yeenest/dissipation.hpp"

namespace yeenest {
namespace {

TEST(LinkSystem, GainsNoMoreThanItsSupplyAndLosesTheRest) {
  std::mt19937 random(4);
  const auto noise = [&] { return std::normal_distribution()(random); };
  for (const int substeps : {2, 3, 4, 5, 9, 40}) {
    const LinkSystem link(substeps, 50, 2e-12);
    EXPECT_TRUE(link.dissipative());
    LinkSystem::State state;
    for (int trial = 0; trial < 200; ++trial) {
      std::vector<double> back(substeps);
      std::ranges::generate(back, noise);
      const LinkSystem::Step step = link.step(state, noise(), back);
      const double gained = link.storage(step.after) - link.storage(state);
      EXPECT_GE(link.loss(step), 0);
      EXPECT_NEAR(gained + link.loss(step), link.supply(step), 1e-13 * 2e-12 / 50);
      state = step.after;
    }
  }
}

TEST(LinkSystem, PassesARampWithItsDelayAndNoLossOnTheWayDown) {
  constexpr int substeps = 5;
  const double delay = (1 - std::sqrt(17.0) / substeps) / 2;
  const LinkSystem link(substeps, 1, 1);
  // The waves are sampled at the middles of their steps, and this one is the time itself.
  const LinkSystem::Step step = link.step({.sent = -0.5}, 0.5, std::vector<double>(substeps));
  for (int k = 0; k < substeps; ++k) EXPECT_NEAR(step.in[k], (k + 0.5) / substeps - delay, 1e-15);
  EXPECT_NEAR(link.supply(step), link.storage(step.after) - link.storage(step.before), 1e-15);
  EXPECT_THROW(link.step({}, 0, {1}), InputError);
  EXPECT_THROW(LinkSystem(1, 1, 1), InputError);
}

/// Cells beside one link and between two, with a periodic seam.
Case lightened_region(const std::vector<std::string>& overrides) {
  return small_case(R"(
      grid = {min = [0, 0, 0], max = [5, 3, 3], cells = [5, 3, 3]}
      boundary = {x = "pmc", y = "pmc", z = "periodic"}
      material.uneven = {permittivity = [1, 2, 0.6], permeability = [1.5, 0.8, 1]}
      subgrid = [{min = [1, 1, 0], max = [2, 2, 3], ratio = 2, substeps = 9},
                 {min = [3, 1, 1], max = [4, 2, 2], ratio = 2, substeps = 4}])",
                    overrides);
}

TEST(LightenedParent, IsDissipativeUpToItsSingularValueLimitAndNoFurther) {
  for (const std::vector<std::string>& overrides : std::vector<std::vector<std::string>>{
           {},
           {"grid={x=[0,1,2,2.2,4,5],y=[0,0.9,1,2,3],z=[0,1,2,3]}", "subgrid.1.min.0=2.2"},
           {"object=[{shape='box',material='uneven',min=[0,0,0],max=[3,3,2]}]"},
           {"format=2", "object=[{shape='sphere',material='pec',center=[2.4,0.7,1.3],radius=0.9}]"}}) {
    const Case model = lightened_region(overrides);
    const RegionReport root = check(model, {.cfl = true}).regions[0];
    const double limit = root.singular_value_limit.value_or(0);
    const auto is_dissipative = [&](double time_step) {
      return region_system(model, "root", time_step).system.conditions().dissipative();
    };
    EXPECT_TRUE(is_dissipative(root.classical_limit));
    EXPECT_TRUE(is_dissipative(0.9999 * limit));
    EXPECT_FALSE(is_dissipative(1.0002 * limit));
  }
}

TEST(LightenedParent, KeepsMostOfTheClassicalLimit) {
  const auto share_kept = [](const std::vector<std::string>& overrides) {
    Case model = lightened_region(overrides);
    const double lightened = check(model).regions[0].classical_limit;
    for (Subgrid& subgrid : model.subgrids) subgrid.substeps = 1;
    return lightened / check(model).regions[0].classical_limit;
  };
  // Across a thin cell the wave is one-dimensional. With s = 1 / (1 + 2 delta) of its mass on both sides and
  // its mu lowered twice, omega² dt² = 4 gives share² = s (1 - 2 delta (1 + 2 delta) share²).
  const double delay = (1 - std::sqrt((2 * 81 + 1) / 3.0) / 9) / 2;
  const double between = 1 / std::sqrt((1 + 2 * delay) * (1 + 2 * delay));
  EXPECT_NEAR(share_kept({"grid={x=[0,1,2,2.001,4,5],y=[0,1,2,3],z=[0,1,2,3]}", "subgrid.1.min.0=2.001",
                          "subgrid.1.substeps=9"}),
              between, 1e-5);
  EXPECT_GT(between, 0.84);
  EXPECT_GT(share_kept({"subgrid.1.substeps=1"}), 0.94);
}

/// The largest E and H in a closed box that starts from random fields, late in a run over early in it.
double growth(const Plan& plan, double time_step) {
  Domain domain(plan.scene(), plan.partition(), alone(), {Precision::float64});
  Stepper stepper(domain, Loads(plan.scene()), {.time_step = time_step, .substeps = &plan.substeps()}, false);
  std::mt19937 random(7);
  for_each_sample(domain, [&](const Block& block, Field field, int c, const Index3& site) {
    const double value = std::normal_distribution()(random) / (field == Field::magnetic ? 377 : 1);
    if (stepper.yee_block_of(block).curl_factor(field, c, site) > 0)
      domain.fields().set(block.offset(field, c, site), value);
  });
  std::array<double, 2> largest{};
  double stored = stepper.energy_balance()[EnergyBalance::stored];
  for (int stretch = 0; stretch < 10; ++stretch) {
    stepper.advance(37, [] {});
    const double earlier = std::exchange(stored, stepper.energy_balance()[EnergyBalance::stored]);
    if (std::isnan(stored) || stored <= 0 || stored > earlier) return HUGE_VAL;
    for (std::size_t i = 0; i < domain.fields().size(); ++i)
      largest[stretch / 5] = larger(largest[stretch / 5], std::abs(domain.fields()[i]));
  }
  return largest[1] / largest[0];
}

/// Other schemes with several rates fail at isolated steps.
TEST(LocalSteps, StayBoundedFromARandomStartAtAHundredTimeSteps) {
  for (int substeps = 2; substeps <= 9; ++substeps) {
    const Case model = small_case(fmt::format(R"(
        grid = {{min = [0, 0, 0], max = [4, 3, 3], cells = [4, 3, 3]}}
        boundary = {{x = "pmc", y = ["pec", "pmc"], z = "pmc"}}
        subgrid = [{{min = [1, 1, 1], max = [2, 2, 2], ratio = {0}, substeps = {0}}}])",
                                              substeps));
    const Plan plan(model, alone(), {.cfl = true});
    const std::vector<RegionReport>& regions = plan.report().regions;
    const double limit = 0.9999 * std::min(regions[0].singular_value_limit.value_or(0),
                                           regions[1].singular_value_limit.value_or(0) * substeps);
    for (int trial = 0; trial < 100; ++trial)
      EXPECT_LT(growth(plan, limit * (0.5 + 0.5 * trial / 99)), 2)
          << substeps << " sub-steps, trial " << trial;
    EXPECT_GT(growth(plan, 1.1 * limit), 1e6);
  }
}

double work_per_second(const Report& report) { return report.partition.front().cost / report.time_step; }

TEST(LocalSteps, TakeNoMoreWorkThanAnyOtherCounts) {
  for (const char* root :
       {"grid={min=[0,0,0],max=[30,30,30],cells=30}", "grid={min=[0,0,0],max=[12,8,8],cell_size=1}"}) {
    Case model = small_case(R"(
        subgrid = [{min = [1, 1, 1], max = [5, 5, 5], ratio = 2}, {min = [2, 2, 2], max = [3, 3, 4], ratio = [3, 3, 1]},
                   {min = [7, 2, 2], max = [10, 5, 4], ratio = [1, 2, 4]}])",
                            {root, "run.local_steps=true"});
    const double chosen = work_per_second(Plan(model, alone()).report());
    double least = HUGE_VAL;
    IndexBox{{1, 1, 1}, {6, 6, 7}}.for_each([&](const Index3& counts) {
      for (const int i : axes) model.subgrids[i].substeps = counts[i];
      least = std::min(least, work_per_second(Plan(model, alone()).report()));
    });
    // The search takes the lightening of many sub-steps for all counts, which costs two of them up to 1.5%.
    EXPECT_GE(chosen, least);
    EXPECT_LT(chosen, 1.015 * least);
  }
}

}  // namespace
}  // namespace yeenest
