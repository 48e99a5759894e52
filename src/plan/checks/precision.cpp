#include <fmt/format.h>

#include <algorithm>

#include "decomposition/index_box.hpp"
#include "src/base/constants.hpp"
#include "src/base/text.hpp"
#include "src/plan/checks/checks.hpp"

namespace yeenest {
namespace {

/// A step multiplies E by about 1 - sigma dt / eps, and floats just below 1 are 6e-8 apart.
constexpr double least_loss_per_step = 1e-6;

/// The least that is not zero, among the axes; of a random draw, the most.
double loss_rate(const Material& material) {
  const RandomMaterial random = material.random.value_or(RandomMaterial{});
  double least = HUGE_VAL;
  for (const int a : axes) {
    const double conductivity =
        random.conductivity ? std::ranges::max(*random.conductivity) : material.conductivity[a];
    const double permittivity =
        random.permittivity ? std::ranges::min(*random.permittivity) : material.permittivity[a];
    if (conductivity > 0) least = std::min(least, conductivity / (eps0 * permittivity));
  }
  return least;
}

/// For each material that an object has, the shortest step of the grids that those objects meet.
std::map<std::string, double> shortest_steps(const Scene& scene, const Report& report) {
  std::map<std::string, double> steps;
  for (const Body& body : scene.bodies()) {
    double& step = steps.try_emplace(body.object->material, report.time_step).first->second;
    for (const int grid : scene.hierarchy().grids_near(body.bounds))
      step = std::min(step, report.regions[grid].time_step);
  }
  return steps;
}

}  // namespace

void check_precision(const Inspection& inspection, const Report& report) {
  const Case& model = inspection.model;
  if (model.run.precision != Precision::float32) return;
  for (const auto& [name, time_step] : shortest_steps(inspection.scene, report)) {
    const auto material = model.materials.find(name);
    const double loss =
        material == model.materials.end() ? HUGE_VAL : loss_rate(material->second) * time_step;
    if (loss >= least_loss_per_step) continue;
    inspection.warn(
        Code{"loss_rounded"}, "material." + lower_case(name),
        fmt::format("loses {:.1e} of E a step, which single precision rounds coarsely or to nothing; if that "
                    R"(loss matters, set run.precision = "double")",
                    loss));
  }
}

}  // namespace yeenest
