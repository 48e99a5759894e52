#include "src/run/growth.hpp"

#include <fmt/format.h>

#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/plan/absorber/absorber_choice.hpp"

namespace yeenest {
namespace {

/// The last sample, if the sources are still on.
std::size_t lowest_sample(const Plan& plan, const EnergyRecord& energy) {
  std::size_t lowest = energy.samples() - 1;
  for (std::size_t sample = energy.sample_from(plan.sources_end()); sample < energy.samples(); ++sample) {
    if (energy.stored_at(sample) < energy.stored_at(lowest)) lowest = sample;
  }
  return lowest;
}

/// Of E, in any grid and in the absorber too.
Vec3 strongest_place(const Domain& domain) {
  std::pair<double, Vec3> strongest{0, all(HUGE_VAL)};
  for (const Block& block : domain.blocks()) {
    for (const int c : axes) {
      (block.held(Field::electric, c) & block.owned).for_each([&](const Index3& site) {
        const double negated = -std::abs(domain.fields()[block.offset(Field::electric, c, site)]);
        if (negated <= strongest.first)
          strongest = std::min(strongest,
                               {negated, domain.hierarchy()[block.grid].position(Field::electric, c, site)});
      });
    }
  }
  // Of equal values the one with the lowest coordinates, whichever rank has it.
  bool is_candidate = strongest.first == domain.ranks().min(strongest.first);
  Vec3 place{};
  for (const int a : axes) {
    place[a] = domain.ranks().min(is_candidate ? strongest.second[a] : HUGE_VAL);
    is_candidate = is_candidate && strongest.second[a] == place[a];
  }
  return place;
}

/// All else is proven not to supply energy.
std::string cause_at(const Plan& plan, const Vec3& place) {
  std::vector<AbsorbingWall> walls = absorbing_walls(plan.model(), plan.scene());
  std::erase_if(walls, [&](const AbsorbingWall& wall) {
    return plan.absorber()[wall.axis][wall.side].kind == Absorber::passive;
  });
  if (walls.empty())
    return R"(Only rounding can do that here; set run.precision = "double", or lower run.courant)";
  const AbsorbingWall wall = std::ranges::max(walls, {}, [&](const AbsorbingWall& other) {
    return std::pair{other.plasma.has_value(), outward(other.side) * (place[other.axis] - other.face)};
  });
  if (wall.plasma) {
    const Object& object = plan.model().objects[*wall.plasma];
    return fmt::format(
        R"(The absorber at {} amplifies the waves along {} ({}), whose poles run into it; set )"
        R"(boundary.absorber = "tuned", the default of format 2)",
        wall.name(), name_of(object), object.key);
  }
  return fmt::format(
      R"(The absorber at {} amplifies a resonance or a backward wave beside it; leave more room )"
      R"(there, or set boundary.absorber = "passive")",
      wall.name());
}

}  // namespace

// The record leaves the absorber out, and the little that comes back from it raises the energy for a while.
bool is_climbing(const Plan& plan, const EnergyRecord& energy) {
  const std::size_t first = lowest_sample(plan, energy);
  const std::size_t count = energy.samples() - first;
  if (count < 8) return false;
  const auto most_in = [&](std::size_t quarter) {
    return energy.largest(first + quarter * count / 4, first + (quarter + 1) * count / 4);
  };
  return most_in(1) > 1.1 * most_in(0) && most_in(2) > 1.1 * most_in(1) && most_in(3) > 1.1 * most_in(2);
}

void refuse_growth(const Plan& plan, const Simulation& simulation) {
  const EnergyRecord& energy = simulation.energy();
  const double lowest = energy.stored_at(lowest_sample(plan, energy));
  if (energy.stored() < 10 * lowest || energy.stored() < 1e-6 * energy.peak() || !is_climbing(plan, energy))
    return;
  const Vec3 place = strongest_place(simulation.domain());
  throw RunError(
      fmt::format("the energy grows with no source on, by {:.0f} dB up to step {}, and most near {}. {}",
                  10 * std::log10(energy.stored() / lowest), simulation.step(),
                  show_point(plan.model(), place), cause_at(plan, place)));
}

}  // namespace yeenest
