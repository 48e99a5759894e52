#pragma once

#include <vector>

#include "src/materials/edge_integrals.hpp"
#include "src/scheme/stepper.hpp"
#include "src/sources/pulse.hpp"

namespace yeenest {

/// An impressed current in one block: each of its edges has a moment p, in A m, times one pulse.
class Current : public Subsystem {
 public:
  /// A factor on each edge, by its position.
  using Profile = std::function<double(const Vec3&)>;

  /// `weight` is for Bloch walls.
  Current(Stepper& stepper, const Block& block, const CurrentSource& source, const LagWeight& weight = {},
          const Profile& profile = {});

  /// Whether it drives any edge.
  bool is_active() const { return !edges_.empty(); }

  bool acts_early() const override { return true; }
  void after_update(std::int64_t step) override;
  void add_flows(EnergyBalance& balance, std::int64_t step, const RealArray& before) const override;

 private:
  struct Edge {
    std::size_t offset = 0;
    double change = 0;          // of E, for a unit of the pulse
    double counted_moment = 0;  // zero in the absorber, which is outside the energy balance
  };

  void drive(const Stepper& stepper, const Block& block, int component, const Index3& site, double moment);
  void drive_point(const Stepper& stepper, const Block& block, const CurrentSource& source,
                   const LagWeight& weight);
  double pulse_at(std::int64_t step) const { return pulse_((static_cast<double>(step) + 0.5) * time_step_); }

  Domain& domain_;
  double time_step_;
  Pulse pulse_;
  std::vector<Edge> edges_;
};

/// Adds a source to each block that it drives, in both copies of the fields if there are two.
void add_current(Stepper& stepper, const CurrentSource& source);

/// The same for a sheet across the whole cell, whose phase travels along it with the Bloch wavevector.
void add_travelling_current(Stepper& stepper, const CurrentSource& sheet, const Vec3& wavevector);

}  // namespace yeenest
