#include <gtest/gtest.h>

#include <cmath>

#include "src/base/constants.hpp"
#include "tests/support.hpp"

namespace yeenest {
namespace {

// In a cavity full of a weak conductor the energy falls as exp(-sigma t / eps), so the end can be foretold.
TEST(Progress, ForetellsTheEndOfADecayAndOfASettling) {
  for (const std::string end : {"run={decay=-60}", "run={decay=-20,tolerance=1e-4}"}) {
    const Case model = small_case(R"(
      grid = { min = [0, 0, 0], max = [6, 6, 6], cell_size = 1 }
      material.lossy = { conductivity = 0.005 }
      object = [{ shape = "box", material = "lossy", min = [0, 0, 0], max = [6, 6, 6] }]
      source = [{ type = "current", direction = "z", min = [3, 3, 0], max = [3, 3, 6], waveform = { frequency = 35e9, bandwidth = 7e9 } }]
      probe = [{ name = "p", field = "Ez", at = [2, 2, 2.5], frequencies = [35.2e9] }])",
                                  {end});
    std::vector<Progress> lines;
    const RunOptions options{.output = std::filesystem::path(testing::TempDir()) / "yeenest_progress",
                             .overwrite = true,
                             .on_progress = [&](const Progress& progress) { lines.push_back(progress); }};
    const Summary summary = run(model, options);
    std::filesystem::remove_all(options.output);
    const auto steps = static_cast<double>(summary.steps);
    if (!model.run.tolerance)
      EXPECT_NEAR(steps * summary.time_step / (std::log(1e6) * eps0 / 0.005), 1, 0.05);
    const Progress& midway = lines[lines.size() * 2 / 3];
    EXPECT_EQ(midway.settled_to.has_value(), model.run.tolerance.has_value());
    EXPECT_NEAR(static_cast<double>(midway.step + midway.steps_left.value_or(0)) / steps, 1, 0.08) << end;
  }
}

}  // namespace
}  // namespace yeenest
