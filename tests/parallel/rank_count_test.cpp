#include <gtest/gtest.h>

#include "tests/support.hpp"

namespace yeenest {
namespace {

constexpr int steps = 203;

void expect_fields_of(Running& whole, int driven_port, std::optional<DeepGhosts> deep_ghosts) {
  const Case& model = whole.model;
  Running split(model, world(), driven_port, deep_ghosts);
  split.simulation.advance(steps);
  std::int64_t different = 0;
  std::int64_t nonzero = 0;
  for_each_sample(split.simulation.domain(), [&](const Block& block, Field field, int c, const Index3& site) {
    const double value = split.field(block.grid, field, c, site);
    different += value != whole.field(block.grid, field, c, site) ? 1 : 0;
    nonzero += value != 0 ? 1 : 0;
  });
  EXPECT_EQ(different, 0);
  EXPECT_GT(world().sum(nonzero), model.lines[0].size() * model.lines[1].size() * model.lines[2].size());
  EXPECT_EQ(split.simulation.stepper().energy_balance(), whole.simulation.stepper().energy_balance());
}

/// Every rank also steps the whole case alone, and compares its part.
void expect_fields_of_one_rank(const std::string& file, const std::string& setting) {
  // The audit would keep rows from running ahead.
  const Case model = test_case(file, {setting, "energy.audit=false"});
  const int driven_port = model.s_parameters ? 2 : 0;
  Running whole(model, alone(), driven_port);
  whole.simulation.advance(steps);
  expect_fields_of(whole, driven_port, std::nullopt);

  // The counts of ranks and the precisions share out the axes and the depths.
  const int axis = (world().size() + (model.run.precision == Precision::float32 ? 0 : 1)) % 3;
  const int depth =
      std::min({3 + world().size(), Schedule::longest_batch, static_cast<int>(model.lines[axis].size()) - 2});
  SCOPED_TRACE("with deep ghosts");
  if (depth > 1) expect_fields_of(whole, driven_port, DeepGhosts{axis, depth});
}

class ParallelFields : public testing::TestWithParam<std::tuple<const char*, const char*>> {};

TEST_P(ParallelFields, EqualThoseOfOneRankBitForBit) {
  expect_fields_of_one_rank(std::get<0>(GetParam()), std::string("run.precision=") + std::get<1>(GetParam()));
}

INSTANTIATE_TEST_SUITE_P(Cases, ParallelFields,
                         testing::Combine(testing::Values("open.toml", "everything.toml", "sources.toml",
                                                          "oracle/case0.toml", "oracle/case6.toml",
                                                          "oracle/case15.toml", "oracle/local15.toml",
                                                          "local_steps.toml", "wave_ports.toml"),
                                          testing::Values("single", "double")));

TEST(ParallelPassiveAbsorber, GivesTheFieldsOfOneRank) {
  expect_fields_of_one_rank("open.toml", "boundary.absorber=passive");
}

}  // namespace
}  // namespace yeenest
