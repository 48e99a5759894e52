#include "src/plan/absorber/absorber_choice.hpp"

#include "src/base/constants.hpp"
#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/materials/scene/poles.hpp"
#include "src/plan/absorber/losses.hpp"
#include "src/sources/pulse.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {
namespace {

/// A pole makes the permittivity least just above its resonance, or for Drude's near its collision frequency.
bool turns_negative(const Material& material) {
  std::vector<double> frequencies;
  frequencies.reserve(material.drude.size() + material.lorentz.size());
  for (const DrudePole& pole : material.drude)
    frequencies.push_back(std::max(pole.collision_frequency / 4, pole.plasma_frequency / 1e3));
  for (const LorentzPole& pole : material.lorentz)
    frequencies.push_back(pole.frequency + std::max(pole.linewidth / 2, pole.frequency / 1e6));
  return std::ranges::any_of(frequencies, [&](double frequency) {
    return std::ranges::min(material.permittivity) + susceptibility(material, frequency).real() < 0;
  });
}

double largest_index(const Scene& scene, const AbsorbingWall& wall, double frequency) {
  double square = 1;
  for (const int index : wall.bodies) {
    const Body& body = scene.bodies()[index];
    if (!body.is_dielectric()) continue;
    const Material& material = scene.material(body.medium);
    square = std::max(square,
                      (std::ranges::max(material.permittivity) + susceptibility(material, frequency).real()) *
                          std::ranges::max(material.permeability));
  }
  return std::sqrt(square);
}

double classic_shift(const Case& model) {
  double lowest = HUGE_VAL;
  for (const auto& [key, waveform] : waveforms_of(model))
    lowest = std::min(lowest, Pulse(waveform).band().middle);
  return std::isfinite(lowest) ? lowest / 20 : 0;
}

/// Probes and field records do not count, so that adding one changes no field.
Band band_to_absorb(const Case& model, const Scene& scene) {
  if (waveforms_of(model).empty()) return scene.band();
  Band band{HUGE_VAL, top_of_band(model)};
  const auto include = [&](const std::vector<double>& frequencies) {
    band = {std::min(band.low, std::ranges::min(frequencies)),
            std::max(band.high, std::ranges::max(frequencies))};
  };
  if (model.far_field) include(model.far_field->frequencies);
  if (model.s_parameters) {
    include(model.s_parameters->frequencies);
    return band;
  }
  for (const auto& [key, waveform] : waveforms_of(model)) include({Pulse(waveform).band().low});
  return band;
}

AbsorberProfile tuned_for(const Case& model, const Scene& scene, const AbsorbingWall& wall,
                          const Band& band) {
  if (wall.is_guide) return AbsorberProfile::for_guide(band.low);
  // Tuning for longer waves costs reflection, which pays only where a result rests on their radiation.
  const double radians_per_cell = is_free_antenna(model, scene) ? 0.01 : 0.02;
  double lowest =
      std::max(band.low, std::min(radians_per_cell * c0 / (2 * pi * wall.cell_size), band.high / 4));
  if (model.far_field) lowest = std::min(lowest, std::ranges::min(model.far_field->frequencies));
  return AbsorberProfile::tuned(lowest, band.high, wall.cell_size);
}

}  // namespace

AbsorbingWall::AbsorbingWall(const Case& model, const Scene& scene, int axis, int side)
    : axis(axis), side(side), cells(absorber_cells(model.boundary, axis, side)) {
  const Grid& root = scene.hierarchy().root();
  const Box bounds = root.bounds_of(scene.hierarchy().absorber(axis, side));
  cell_size = extent(bounds, axis) / cells;
  face = side == 0 ? bounds.max[axis] : bounds.min[axis];
  const Box inside = grown(bounds, -root.tolerance);
  std::ptrdiff_t conductors = 0;
  for (const int index : scene.bodies_near(inside)) {
    const Body& body = scene.bodies()[index];
    if (!overlap(body.bounds, inside)) continue;
    const bool fills = body.is_box() && contains(body.bounds, inside);
    if (fills) bodies.clear();
    bodies.push_back(index);
    conductors += body.is_metal ? 1 : 0;
  }
  for (const int index : bodies) {
    const Body& body = scene.bodies()[index];
    const bool is_uniform = bodies.size() == 1 && body.is_box() && contains(body.bounds, inside);
    if (!is_uniform && scene.is_dispersive(body) && turns_negative(scene.material(body.medium)))
      plasma = index;
  }
  const auto walls = [&](int a, Wall kind) { return std::ranges::count(model.boundary.walls[a], kind); };
  const auto [u, v] = across(axis);
  // Walls that meet are one conductor.
  conductors +=
      walls(u, Wall::pec) > 0 && walls(v, Wall::pec) > 0 ? 1 : walls(u, Wall::pec) + walls(v, Wall::pec);
  is_guide = walls(u, Wall::pml) + walls(v, Wall::pml) == 0 || conductors >= 2;
}

std::string AbsorbingWall::name() const {
  return (side == 0 ? "low " : "high ") + std::string{axis_name(axis)};
}

std::vector<AbsorbingWall> absorbing_walls(const Case& model, const Scene& scene) {
  std::vector<AbsorbingWall> walls;
  for (const int axis : axes) {
    for (const int side : {0, 1}) {
      if (model.boundary.walls[axis][side] == Wall::pml) walls.emplace_back(model, scene, axis, side);
    }
  }
  return walls;
}

bool is_free_antenna(const Case& model, const Scene& scene) {
  return is_open_one_port(model) &&
         std::ranges::all_of(absorbing_walls(model, scene),
                             [](const AbsorbingWall& wall) { return wall.bodies.empty() && !wall.is_guide; });
}

AbsorberProfiles choose_absorber(const Case& model, const Scene& scene, bool meets_grazing_waves) {
  const Absorber asked = absorber_of(model);
  const Band band = band_to_absorb(model, scene);
  AbsorberProfiles profiles;
  for (const AbsorbingWall& wall : absorbing_walls(model, scene)) {
    AbsorberProfile& profile = profiles[wall.axis][wall.side];
    if (asked == Absorber::classic) {
      profile = AbsorberProfile::classic(classic_shift(model));
    } else if (asked == Absorber::passive || wall.plasma) {
      profile = AbsorberProfile::passive(c0 / band.high / largest_index(scene, wall, band.high),
                                         wall.cell_size, wall.cells);
    } else if (meets_grazing_waves) {
      profile = AbsorberProfile::for_grazing(band.low, band.high, largest_index(scene, wall, band.high),
                                             wall.cell_size, wall.cells);
    } else {
      profile = tuned_for(model, scene, wall, band);
    }
  }
  return profiles;
}

}  // namespace yeenest
