#pragma once

#include <memory>

#include "src/monitors/energy_record.hpp"
#include "src/monitors/monitor.hpp"
#include "src/run/plan.hpp"
#include "src/scheme/stepper.hpp"

namespace yeenest {

/// The fields of a plan, with their sources and monitors. All its methods are collective.
class Simulation {
 public:
  Simulation(const Plan& plan, const Communicator& ranks);

  Stepper& stepper() { return stepper_; }
  const Domain& domain() const { return domain_; }
  const EnergyRecord& energy() const { return energy_; }
  const Warnings& warnings() const { return warnings_; }
  std::int64_t step() const { return stepper_.step(); }
  double time() const { return static_cast<double>(step()) * plan_.time_step(); }

  void advance(std::int64_t steps);

  /// Adds the books to the record. Throws RunError if the fields are not finite.
  void record_energy();

  void write(Hdf5File& file, const std::string& root);

 private:
  void sample();

  const Plan& plan_;
  Domain domain_;
  Stepper stepper_;
  std::vector<std::unique_ptr<Monitor>> monitors_;
  EnergyRecord energy_;
  Warnings warnings_;
};

}  // namespace yeenest
