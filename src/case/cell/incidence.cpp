#include "src/case/cell/incidence.hpp"

#include <set>

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

/// Exact at multiples of 90 degrees, so that no phase shift falls on the other axis.
double sine_of(double degrees) { return std::fmod(degrees, 180) == 0 ? 0 : std::sin(degrees * pi / 180); }

}  // namespace

std::optional<int> cell_normal(const Case& model) {
  const auto& walls = model.boundary.walls;
  const auto absorbs = [](const auto& ends) { return std::ranges::count(ends, Wall::pml) > 0; };
  if (std::ranges::count_if(walls, absorbs) != 1) return std::nullopt;
  return static_cast<int>(std::ranges::find_if(walls, absorbs) - walls.begin());
}

Vec3 azimuth_of(const Case& model) {
  const FloquetSettings settings = model.floquet.value_or(FloquetSettings{});
  if (const double size = norm(settings.wavevector); size > 0) return 1 / size * settings.wavevector;
  Vec3 azimuth{};
  if (const std::optional<int> normal = cell_normal(model)) {
    azimuth[cell_axes(*normal)[0]] = sine_of(settings.phi + 90);
    azimuth[cell_axes(*normal)[1]] = sine_of(settings.phi);
  }
  return azimuth;
}

Vec3 tangential_field_of(const Case& model, const Port& port) {
  if (port.polarization == Polarization::tm) return azimuth_of(model);
  Vec3 axis{};
  axis[port.polarization ? cell_normal(model).value_or(0) : port.direction] = 1;
  return port.polarization ? cross(axis, azimuth_of(model)) : (port.is_reversed ? -1 : 1) * axis;
}

bool has_angle(const Case& model) { return model.floquet && model.floquet->theta; }

bool has_te_or_tm_port(const Case& model) {
  return std::ranges::any_of(model.ports, [](const Port& port) { return port.polarization.has_value(); });
}

Vec3 wavevector_of(const Case& model) {
  if (!model.floquet) return {};
  if (!model.floquet->theta || !model.s_parameters) return model.floquet->wavevector;
  const double highest = std::ranges::max(model.s_parameters->frequencies);
  return 2 * pi * highest / c0 * sine_of(*model.floquet->theta) * azimuth_of(model);
}

std::vector<double> record_frequencies(const Case& model) {
  std::set<double> all;
  for (const Probe& probe : model.probes) all.insert(probe.frequencies.begin(), probe.frequencies.end());
  for (const FieldRecording& field : model.fields)
    all.insert(field.frequencies.begin(), field.frequencies.end());
  return {all.begin(), all.end()};
}

}  // namespace yeenest
