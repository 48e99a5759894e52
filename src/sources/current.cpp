#include "src/sources/current.hpp"

#include "src/base/vec3.hpp"
#include "src/materials/live_stencil.hpp"

namespace yeenest {
namespace {

/// A current that fills the part of an edge outside the metal flows through the whole edge.
double driven_share(const Grid& grid, const MaterialMap& map, const CurrentSource& source,
                    const Index3& site) {
  const int c = source.direction;
  const double outside = map.cut_edge(c, site).outside;
  if (outside == 1) return 1;
  const Axis& axis = grid.axis[c];
  const double filled =
      std::min(source.box.max[c], axis.line(site[c] + 1)) - std::max(source.box.min[c], axis.line(site[c]));
  return std::clamp(filled / axis.size(site[c]), outside, 1.0);
}

void add_shifted(Stepper& stepper, CurrentSource source, double degrees, const LagWeight& weight,
                 const Current::Profile& profile) {
  source.waveform.phase += degrees;
  for (const Block* block : stepper.domain().blocks_near(source.box)) {
    auto current = std::make_unique<Current>(stepper, *block, source, weight, profile);
    if (current->is_active()) stepper.add(std::move(current), block->grid);
  }
}

/// Each with the phase of its sources.
std::array<std::pair<Stepper*, double>, 2> copies_of(Stepper& stepper) {
  return {{{&stepper, 0.0}, {stepper.quadrature(), quadrature_degrees}}};
}

}  // namespace

Current::Current(Stepper& stepper, const Block& block, const CurrentSource& source, const LagWeight& weight,
                 const Profile& profile)
    : domain_(stepper.domain()), time_step_(stepper.time_step(block.grid)), pulse_(source.waveform) {
  if (source.box.min == source.box.max) {
    drive_point(stepper, block, source, weight);
    return;
  }
  for_each_edge_integral(
      domain_.scene(), block.grid, block.owned, source.direction, source.box,
      [&](const Index3& site, double integral, const MaterialMap& map) {
        const Grid& grid = domain_.hierarchy()[block.grid];
        const double share = driven_share(grid, map, source, site);
        if (profile) integral *= profile(grid.position(Field::electric, source.direction, site));
        drive(stepper, block, source.direction, site, source.amplitude * integral / share);
      },
      weight);
}

void Current::drive(const Stepper& stepper, const Block& block, int c, const Index3& site, double moment) {
  const double curl_factor = stepper.yee_block_of(block).curl_factor(Field::electric, c, site);
  if (moment == 0 || curl_factor == 0) return;
  const Hierarchy& hierarchy = domain_.hierarchy();
  edges_.push_back({block.offset(Field::electric, c, site),
                    -curl_factor * moment / hierarchy[block.grid].edge_volume(c, site),
                    hierarchy.interior(block.grid).edges(c).contains(site) ? moment : 0});
  domain_.pin_early(edges_.back().offset);
}

void Current::drive_point(const Stepper& stepper, const Block& block, const CurrentSource& source,
                          const LagWeight& weight) {
  if (domain_.hierarchy().finest_holding(source.box) != block.grid) return;
  const Stencil stencil = stencil_at(domain_.scene(), Field::electric, source.direction, source.box.min);
  const Lattice& lattice = domain_.hierarchy()[stencil.grid].lattice;
  for (const auto& [image, share] : stencil.terms) {
    const Index3 site = lattice.wrapped(image);
    const double factor = weight ? weight(stencil.lag + lattice.lag_at(image)) : 1;
    if (block.owned.contains(site))
      drive(stepper, block, source.direction, site, source.amplitude * share * factor);
  }
}

void Current::after_update(std::int64_t step) {
  const double value = pulse_at(step);
  if (value == 0) return;
  domain_.fields().visit([&]<class Real>(Real* fields) {
    for (const Edge& edge : edges_) fields[edge.offset] += static_cast<Real>(edge.change * value);
  });
}

void Current::add_flows(EnergyBalance& balance, std::int64_t step, const RealArray& before) const {
  const double impulse = time_step_ * pulse_at(step);
  for (const Edge& edge : edges_) {
    balance[EnergyBalance::supplied].add(-impulse * edge.counted_moment *
                                         (before[edge.offset] + domain_.fields()[edge.offset]) / 2);
  }
}

// A part that lags behind its edge drives that edge so much earlier, and
// sin(t + lag) = cos(lag) sin(t) + sin(lag) sin(t + 90°).
void add_current(Stepper& stepper, const CurrentSource& source) {
  if (stepper.quadrature() == nullptr) return add_shifted(stepper, source, 0, {}, {});
  for (const auto& [copy, degrees] : copies_of(stepper)) {
    add_shifted(*copy, source, degrees, [](double lag) { return std::cos(lag); }, {});
    add_shifted(*copy, source, degrees + 90, [](double lag) { return std::sin(lag); }, {});
  }
}

// The sheet is a Bloch wave itself, so its parts across a wall are in phase with their edge.
void add_travelling_current(Stepper& stepper, const CurrentSource& sheet, const Vec3& wavevector) {
  if (stepper.quadrature() == nullptr) return add_shifted(stepper, sheet, 0, {}, {});
  for (const auto& [copy, degrees] : copies_of(stepper)) {
    add_shifted(*copy, sheet, degrees, {}, [&](const Vec3& at) { return std::cos(dot(wavevector, at)); });
    add_shifted(*copy, sheet, degrees + 90, {},
                [&](const Vec3& at) { return -std::sin(dot(wavevector, at)); });
  }
}

}  // namespace yeenest
