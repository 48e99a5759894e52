#pragma once

#include "src/scheme/absorber/profile.hpp"
#include "src/scheme/storage/domain.hpp"
#include "src/scheme/subsystem.hpp"

namespace yeenest {

/// The magnetic conductivity of the passive absorber. With a = rate dt / 2, the trapezoidal rule gives
///
///     H' = H (1 - a) / (1 + a) - dt curl E / (mu (1 + a))
///
/// which never supplies energy. The kernel takes the second term, and H is scaled just before.
class MagneticLoss : public Subsystem {
 public:
  MagneticLoss(Domain& domain, const AbsorberProfiles& profiles, double time_step);

  void before_update(std::int64_t step) override;
  void after_update(std::int64_t /*step*/) override {}

  /// The audit counts all that enters the absorber at its face.
  void add_flows(EnergyBalance& /*balance*/, std::int64_t /*step*/,
                 const RealArray& /*before*/) const override {}

 private:
  /// Neighbours in a row with one factor.
  struct Run {
    std::size_t offset = 0;
    std::size_t count = 0;
    double keep = 0;
  };

  RealArray& fields_;
  std::vector<Run> runs_;
};

}  // namespace yeenest
