#include "src/run/simulation.hpp"

#include <fmt/format.h>

#include "src/monitors/probe_monitor.hpp"
#include "src/sources/current.hpp"

namespace yeenest {

Simulation::Simulation(const Plan& plan, const Communicator& ranks)
    : plan_(plan),
      domain_(plan.scene(), plan.partition(), ranks, plan.model().run.precision),
      stepper_(domain_, plan.region_settings(), plan.model().energy.audit) {
  const Case& model = plan.model();
  for (const CurrentSource& source : model.currents) {
    auto current = std::make_unique<Current>(stepper_, source);
    if (!ranks.any(current->is_active())) {
      warnings_.push_back(
          located(model, source.key, "drives nothing: it lies in metal or pmc, or has no amplitude"));
    }
    if (current->is_active()) stepper_.add(std::move(current));
  }
  for (const Probe& probe : model.probes)
    monitors_.push_back(std::make_unique<ProbeMonitor>(domain_, probe, plan.time_step()));
  sample();
  // The fields start at zero, and so do the books.
  energy_.add(
      0, std::vector<double>(Books(model.energy.audit ? domain_.hierarchy().size() - 1 : 0).sums().size()));
}

void Simulation::sample() {
  for (const auto& monitor : monitors_) monitor->sample(step());
}

void Simulation::advance(std::int64_t steps) {
  stepper_.advance(steps, [this] { sample(); });
}

void Simulation::record_energy() {
  energy_.add(time(), stepper_.books());
  const Communicator& ranks = domain_.ranks();
  const std::optional<Stepper::Blowup>& blowup = stepper_.blowup();
  const double earliest = ranks.min(blowup ? static_cast<double>(blowup->step) : HUGE_VAL);
  if (std::isfinite(energy_.stored()) && !std::isfinite(earliest)) return;
  std::optional<std::string> place;
  if (blowup && static_cast<double>(blowup->step) == earliest) {
    place = fmt::format("the field is not finite at step {} near {} in region '{}'", blowup->step,
                        show_point(plan_.model(), blowup->position), domain_.hierarchy()[blowup->grid].name);
  }
  throw RunError(
      ranks.first(place).value_or(fmt::format("the energy is not finite at step {}", step())) +
      "; lower the sources' amplitude, use double precision, or keep resonant parts away from the absorber");
}

void Simulation::write(Hdf5File& file, const std::string& root) {
  for (const auto& monitor : monitors_) monitor->write(file, root);
  energy_.write(file, root, domain_.hierarchy(), plan_.model().energy.audit);
}

}  // namespace yeenest
