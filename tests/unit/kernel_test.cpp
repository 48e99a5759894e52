#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <random>

#include "src/base/notation.hpp"
#include "tests/support.hpp"

namespace yeenest {
namespace {

/// The root region of a case by itself, from random fields.
struct LoneRegion {
  explicit LoneRegion(const Plan& plan, bool defers = false)
      : domain(plan.scene(), plan.partition(), alone(), plan.layout(), 0),
        halo(domain),
        region(domain, 0, plan.update_settings(), defers) {
    std::mt19937 random(3);
    for_each_sample(domain, [&](const Block& block, Field field, int c, const Index3& site) {
      const double value = std::normal_distribution()(random) / (field == Field::magnetic ? 377 : 1);
      if (region.curl_factor(field, c, site) != 0) domain.fields().set(block.offset(field, c, site), value);
    });
  }

  void fast_steps(int steps) { region.advance(steps, halo); }

  double largest_difference(const LoneRegion& other) const {
    double largest = 0;
    for (std::size_t i = 0; i < domain.fields().size(); ++i)
      largest = larger(largest, std::abs(domain.fields()[i] - other.domain.fields()[i]));
    return largest;
  }

  Domain domain;
  Halo halo;
  YeeBlock region;
};

TEST(Kernel, MatchesThePlainKernelOnEveryInstructionSetAndRowAxis) {
  for (const auto& [precision, tolerance] : {std::pair{"single", 2e-5}, {"double", 4e-14}}) {
    for (const int axis : axes) {
      const Case model =
          test_case("open.toml", {std::string("run.precision=") + precision, "boundary.y=pml", "subgrid=[]",
                                  "source.1.max.1=0",
                                  std::string("grid.") + axis_name(axis) + "={start=0,stop=62,points=63}"});
      const Plan plan(model, alone());
      LoneRegion plain(plan);
      ASSERT_EQ(plain.region.block().row_axis, axis);
      for (int step = 0; step < 7; ++step) plain.region.plain_step();
      ASSERT_GT(plain.largest_difference(LoneRegion(plan)), 1) << "the fields must have moved";
      for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        LoneRegion fast(plan);
        fast.fast_steps(7);
        EXPECT_LT(fast.largest_difference(plain), tolerance) << vector_target() << " " << precision;
      }
      hwy::SetSupportedTargetsForTest(0);
    }
  }
}

TEST(Kernel, RunningAheadChangesNoBit) {
  const Case model =
      small_case("grid = {min = [0, 0, 0], max = [900, 70, 40], cells = [900, 70, 40]}\nboundary.y = 'pml'");
  const Plan plan(model, alone());
  LoneRegion batched(plan);
  LoneRegion single(plan);
  for (const Index3& site : {Index3{5, 20, 7}, {0, 0, 0}, {9, 69, 30}}) {
    batched.domain.pin(batched.region.block().offset(Field::electric, 0, site));
  }
  batched.fast_steps(Schedule::longest_batch);
  batched.fast_steps(3);
  for (int step = 0; step < Schedule::longest_batch + 3; ++step) single.fast_steps(1);
  EXPECT_EQ(batched.largest_difference(single), 0);
  EXPECT_GT(batched.largest_difference(LoneRegion(plan)), 1) << "the fields must have moved";
}

TEST(Kernel, PuttingRowsOffChangesNoBitAndHoldsBackNoPinnedRow) {
  const Case model = small_case("grid = {min = [0, 0, 0], max = [90, 50, 40], cells = [90, 50, 40]}");
  const Plan plan(model, alone());
  for (const int most_spare_work : {0, 30, 3000}) {
    LoneRegion deferring(plan, true);
    LoneRegion single(plan);
    const auto edge = [&](const Index3& site) {
      return single.region.block().offset(Field::electric, 0, site);
    };
    const std::size_t early = edge({5, 20, 7});
    const std::size_t pinned = edge({9, 27, 12});
    deferring.domain.pin_early(early);
    deferring.domain.pin(pinned);
    std::mt19937 random(5);
    const auto work_a_little = [&] {
      for (int left = std::uniform_int_distribution(0, most_spare_work)(random); left > 0; --left)
        deferring.region.update_some();
    };
    for (const int steps : {Schedule::longest_batch, 3, 1}) {
      for (int index = 0; index < steps; ++index) {
        single.fast_steps(1);
        deferring.region.begin_step({index, steps});
        EXPECT_EQ(deferring.domain.fields()[early], single.domain.fields()[early]);
        EXPECT_NE(deferring.domain.fields()[pinned], single.domain.fields()[pinned]);
        work_a_little();
        deferring.region.finish_step({index, steps});
        work_a_little();
        EXPECT_EQ(deferring.domain.fields()[pinned], single.domain.fields()[pinned]);
      }
      deferring.region.close_batch();
      EXPECT_EQ(deferring.largest_difference(single), 0);
    }
  }
}

}  // namespace
}  // namespace yeenest
