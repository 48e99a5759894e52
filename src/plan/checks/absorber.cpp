#include <fmt/format.h>

#include "src/base/vec3.hpp"
#include "src/plan/absorber/absorber_choice.hpp"
#include "src/plan/checks/checks.hpp"

namespace yeenest {
namespace {

void warn_of_plasma(const Inspection& inspection, const AbsorbingWall& wall) {
  constexpr int enough_passive_cells = 16;
  if (!wall.plasma) return;
  const Object& object = *inspection.scene.bodies()[*wall.plasma].object;
  const std::string fact = fmt::format("{} has a negative permittivity and runs into the absorber at {}",
                                       name_of(object), wall.name());
  if (absorber_of(inspection.model) == Absorber::classic) {
    inspection.found.warn_once(
        Code{"plasma_in_absorber"}, object.key,
        fact + R"(, which can make it grow; set boundary.absorber = "tuned", the default of format 2)");
  } else if (wall.cells < enough_passive_cells) {
    inspection.found.warn_once(
        Code{"absorber_reflects"}, object.key,
        fmt::format(
            "{}, which is therefore passive; its {} cells send back about {:.0f}% of a surface wave, so give "
            "that wall {} or more in boundary.pml_cells",
            fact, wall.cells, 80.0 / wall.cells, enough_passive_cells));
  }
}

}  // namespace

void check_absorber(const Inspection& inspection) {
  const Case& model = inspection.model;
  const Hierarchy& hierarchy = inspection.hierarchy();
  if (!model.run.steps && !model.run.duration && !hierarchy.has_absorber() &&
      inspection.scene.apertures().empty()) {
    inspection.warn(Code{"no_absorber"}, model.run.decay ? "run.decay" : "run.tolerance",
                    "no wall absorbs, so the energy may take very long to decay; for an open model give "
                    R"([boundary] "pml" walls, or else add `duration`)");
  }
  for (const AbsorbingWall& wall : absorbing_walls(model, inspection.scene)) warn_of_plasma(inspection, wall);
  const Box interior = grown(hierarchy.interior_bounds(), hierarchy.root().tolerance);
  const auto warn = [&](const std::string& key) {
    inspection.warn(Code{"in_absorber"}, key,
                    "lies in the absorber, where fields are not physical; move it or enlarge the grid");
  };
  for (const CurrentSource& source : model.currents) {
    if (!overlap(interior, source.box)) warn(source.key);
  }
  for (const Probe& probe : model.probes) {
    if (!std::ranges::all_of(probe.points, [&](const Vec3& point) { return contains(interior, point); }))
      warn(probe.key);
  }
}

}  // namespace yeenest
