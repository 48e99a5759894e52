#include <fmt/format.h>

#include "src/base/constants.hpp"
#include "src/base/notation.hpp"
#include "src/base/units.hpp"
#include "src/case/cell/incidence.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/plan/checks/plane_port.hpp"

namespace yeenest {
namespace {

/// A cell may be one cell wide, but that must hold the phase along it.
void check_phase_steps(const Inspection& inspection, const UnitCell& cell) {
  const Case& model = inspection.model;
  const double highest = std::ranges::max(model.s_parameters->frequencies);
  const double index = has_angle(model) ? c0 * cell.plane_of(cell.lit_side()).slowness() : 1;
  for (const int a : cell_axes(cell.normal())) {
    const auto& axis = inspection.hierarchy().root().axis[a];
    for (int i = 0; i < axis.cells(); ++i) {
      if (std::abs(index * wavevector_of(model)[a]) * axis.size(i) <= pi / 2) continue;
      inspection.refuse(
          Code{"frequency_too_high"}, "floquet",
          fmt::format("at {} the wave has under four cells per turn of its phase along {}; refine "
                      "the grid there",
                      with_prefix(highest, "Hz"), axis_name(a)));
    }
  }
}

}  // namespace

std::optional<UnitCell> checked_cell(const Inspection& inspection, const PlacedPorts& ports) {
  const Case& model = inspection.model;
  std::optional<UnitCell> cell;
  if (UnitCell::is_in(model, ports)) {
    cell.emplace(model, inspection.scene, ports);
    if (const std::optional<UnitCell::Obstacle> obstacle = cell->obstacle()) {
      if (asks_for_orders(model)) inspection.refuse(Code{"unit_cell"}, obstacle->key, obstacle->text);
      cell.reset();
    }
  }
  if (cell && cell->is_faded()) {
    check_phase_steps(inspection, *cell);
    return cell;
  }
  for (const auto& port : ports) {
    if (const PortPlane* plane = port->cell_plane())
      warn_of_grating_lobe(inspection, port->declared().key, *plane);
  }
  return cell;
}

void check_records_at_angle(const Inspection& inspection, const AngleScan& scan) {
  const Case& model = inspection.model;
  const std::optional<double> frequency = scan.record_frequency();
  if (!frequency || wavevector_of(model) == Vec3{} || !record_frequencies(model).empty()) return;
  inspection.warn(Code{"one_wavevector"}, "floquet.theta",
                  fmt::format("probes and snapshots come from one run, which has this angle at {} only",
                              with_prefix(*frequency, "Hz")));
}

}  // namespace yeenest
