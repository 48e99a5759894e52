#pragma once

#include "src/grid/huygens_box.hpp"
#include "src/scheme/stepper.hpp"
#include "src/sources/incident_wave.hpp"

namespace yeenest {

/// A plane wave by the total-field/scattered-field (TF/SF) method. E on the box is total and H just outside
/// it scattered, so each lacks the other's incident part in its curl.
class TfsfSource : public Subsystem {
 public:
  /// For a rank that has cells of the box's grid.
  TfsfSource(Stepper& stepper, const PlaneWave& wave, const HuygensBox& box);

  /// See IncidentWave. The time step is that of the box's grid.
  static double remnant(const Hierarchy& hierarchy, const PlaneWave& wave, const HuygensBox& box,
                        double time_step);

  /// When the pulse has left the box.
  static double end_time(const Hierarchy& hierarchy, const PlaneWave& wave, const HuygensBox& box);

  void before_update(std::int64_t step) override { correct(Field::magnetic, step); }
  void after_update(std::int64_t step) override { correct(Field::electric, step); }
  void add_flows(EnergyBalance& balance, std::int64_t step, const RealArray& before) const override;

 private:
  struct Correction {
    std::size_t offset = 0;
    IncidentWave::Tap tap;
    double change = 0;  // for a unit of the other field
    double area = 0;    // signed; zero on a ghost
  };

  void add_face(const Stepper& stepper, const Block& block, const HuygensBox& box, int normal, int side,
                int component);
  void correct(Field field, std::int64_t step);

  Domain& domain_;
  double time_step_;
  IncidentWave incident_;
  Vec3 origin_{};  // of the distances
  bool is_active_ = false;
  std::array<std::vector<Correction>, 2> corrections_;
};

}  // namespace yeenest
