#include <gmock/gmock.h>
#include <unistd.h>

#include "src/output/checkpoint/checkpoint.hpp"
#include "tests/support.hpp"

namespace yeenest {
namespace {

/// The least that a subsystem with state needs: it sums one edge's E over the steps.
class Integrator : public Subsystem {
 public:
  Integrator(Domain& domain, const Index3& site)
      : fields_(domain.fields()), edge_(domain.blocks()[0].offset(Field::electric, 2, site)) {
    domain.pin(edge_);
  }

  double sum() const { return sum_[0]; }

  void after_update(std::int64_t /*step*/) override { sum_[0] += fields_[edge_]; }
  void add_flows(EnergyBalance& /*balance*/, std::int64_t /*step*/,
                 const RealArray& /*before*/) const override {}
  void archive(Archive& archive) override { archive.shared("integrator", sum_); }

 private:
  const RealArray& fields_;
  std::size_t edge_;
  std::vector<double> sum_{0};
};

struct Integrating : Running {
  Integrating()
      : Running(small_case(R"(
      grid = {min = [0, 0, 0], max = [6, 6, 6], cells = 6}
      source = [{type = "current", direction = "z", at = [2, 2, 2.5], waveform = {bandwidth = 5e10}}])"),
                alone()) {
    auto owned = std::make_unique<Integrator>(simulation.stepper().domain(), Index3{4, 3, 3});
    integrator = owned.get();
    simulation.stepper().add(std::move(owned));
  }

  const Integrator* integrator = nullptr;
};

TEST(Subsystem, KeepsItsStateAcrossACheckpointWithNoChangeToTheStepper) {
  OutputFolder folder(testing::TempDir() + "yeenest-subsystem-" + std::to_string(getpid()));
  folder.prepare();
  Integrating unbroken;
  Integrating resumed;
  const Checkpoints checkpoints(folder, alone(), fingerprints(unbroken.model, unbroken.plan.time_step()));
  unbroken.simulation.advance(40);
  ASSERT_GT(std::abs(unbroken.integrator->sum()), 0);
  checkpoints.save("state.h5", {}, 0, [&](Archive& archive) { unbroken.simulation.archive(archive, true); });
  checkpoints.restore("state.h5", [&](Archive& archive) { resumed.simulation.archive(archive, true); });
  unbroken.simulation.advance(20);
  resumed.simulation.advance(20);
  EXPECT_EQ(resumed.integrator->sum(), unbroken.integrator->sum());
  std::filesystem::remove_all(folder.path());
}

template <class Work>
void expect_stop(Work work, const char* rule) {
  EXPECT_THAT(work, testing::ThrowsMessage<std::logic_error>(testing::HasSubstr(rule)));
}

TEST(Invariants, ALatePinDelegationOrSubsystemStopsTheRun) {
  Integrating running;
  Stepper& stepper = running.simulation.stepper();
  Domain& domain = stepper.domain();
  const std::size_t edge = domain.blocks()[0].offset(Field::electric, 2, {1, 4, 4});
  expect_stop([&] { domain.delegate(edge); }, "delegated before");
  expect_stop([&] { domain.pin(domain.fields().size()); }, "lies in its rank's fields");
  auto late = std::make_unique<Integrator>(domain, Index3{1, 1, 1});
  running.simulation.advance(1);
  expect_stop([&] { domain.pin(edge); }, "pinned before");
  expect_stop([&] { stepper.add(std::move(late)); }, "added before the first step");
}

TEST(Invariants, AnEdgeWithTwoSolversStopsTheRun) {
  const Case model = small_case("grid = {min = [0, 0, 0], max = [6, 6, 6], cells = 6}");
  const Plan plan(model, alone());
  Domain domain(plan.scene(), plan.partition(), alone(), plan.layout());
  for (int solver = 0; solver < 2; ++solver)
    domain.delegate(domain.blocks()[0].offset(Field::electric, 2, {1, 4, 4}));
  expect_stop([&] { return YeeBlock(domain, 0, plan.update_settings()).time_step(); }, "one solver only");
}

}  // namespace
}  // namespace yeenest
