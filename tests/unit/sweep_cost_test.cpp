#include <gtest/gtest.h>

#include "tests/support.hpp"

namespace yeenest {
namespace {

Case box_of(const std::string& cells) {
  return small_case("grid = {min = [0, 0, 0], max = " + cells + ", cells = " + cells + "}");
}

TEST(SweepCost, RanksWithNeighboursOnAllSidesGetDeepGhosts) {
  const Case periodic = test_case("interior.toml");
  for (const int ranks : {1, 2}) EXPECT_TRUE(Plan(periodic, alone(), {.ranks = ranks}).layout().deep_ghosts);
  const Case large = box_of("[2000, 2000, 2000]");
  EXPECT_TRUE(Plan(large, alone(), {.ranks = 512}).layout().deep_ghosts)
      << "whole rows would not fit in cache";
  const Case audited = test_case("interior.toml", {"energy.audit=true"});
  EXPECT_FALSE(Plan(audited, alone()).layout().deep_ghosts);
}

TEST(SweepCost, ALargeBoxComesFromMemoryAboutOnceInABatch) {
  const Case model = box_of("[200, 200, 200]");
  const double once = 2 * 24 * 8e6 / Schedule::longest_batch;
  const auto streamed = static_cast<double>(Plan(model, alone()).report().partition.at(0).streamed_bytes);
  EXPECT_GT(streamed, once);
  EXPECT_LT(streamed, 2 * once);
}

TEST(SweepCost, AShortAxisIsSparedInstead) {
  const Case model = box_of("[400, 400, 200]");
  const Plan plan(model, alone(), {.ranks = 32});
  EXPECT_FALSE(plan.layout().deep_ghosts);
  for (int rank = 0; rank < 32; ++rank) EXPECT_EQ(plan.partition().box(rank).size(2), 200);
}

}  // namespace
}  // namespace yeenest
