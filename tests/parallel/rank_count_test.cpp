#include <gtest/gtest.h>

#include "tests/support.hpp"

namespace yeenest {
namespace {

class ParallelFields : public testing::TestWithParam<std::tuple<const char*, const char*>> {};

/// Every rank also steps the whole case alone, and compares its part.
TEST_P(ParallelFields, EqualThoseOfOneRankBitForBit) {
  // The audit would keep rows from running ahead.
  const Case model =
      test_case(std::get<0>(GetParam()),
                {std::string("run.precision=") + std::get<1>(GetParam()), "energy.audit=false"});
  const int driven_port = model.s_parameters ? 2 : 0;
  Running whole(model, alone(), driven_port);
  Running split(model, world(), driven_port);
  whole.simulation.advance(203);
  split.simulation.advance(203);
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

INSTANTIATE_TEST_SUITE_P(Cases, ParallelFields,
                         testing::Combine(testing::Values("open.toml", "everything.toml", "sources.toml",
                                                          "oracle/case0.toml", "oracle/case6.toml",
                                                          "oracle/case15.toml", "oracle/local15.toml",
                                                          "local_steps.toml", "wave_ports.toml"),
                                          testing::Values("single", "double")));

}  // namespace
}  // namespace yeenest
