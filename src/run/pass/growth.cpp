#include "src/run/pass/growth.hpp"

#include <fmt/format.h>

#include <set>

#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/plan/absorber/absorber_choice.hpp"
#include "src/sources/pulse.hpp"
#include "src/sources/waveforms.hpp"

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
    const Object& object = *plan.scene().bodies()[*wall.plasma].object;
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

/// The most that was stored while the sources were on. A checkpoint from the first release may have missed
/// it.
double driven_energy(const Plan& plan, const EnergyRecord& energy) {
  if (energy.pulse_energy() == 0 && !steps_at_short_pulses(plan).empty()) return HUGE_VAL;
  const std::size_t end = std::min(energy.sample_from(plan.sources_end()) + 1, energy.samples());
  return std::max(energy.pulse_energy(), energy.largest(0, end));
}

std::string describe_growth(const Plan& plan, const Simulation& simulation) {
  const EnergyRecord& energy = simulation.energy();
  const std::string growth = fmt::format(
      "the energy grows with no source on, by {:.0f} dB up to step {}",
      10 * std::log10(energy.stored() / energy.stored_at(lowest_sample(plan, energy))), simulation.step());
  const std::optional<Vec3> place = simulation.strongest_place();
  if (!place) return growth + "; the checkpoint of this pass does not say where";
  return fmt::format("{}, and most near {}. {}", growth, show_point(plan.model(), *place),
                     cause_at(plan, *place));
}

}  // namespace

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

std::vector<std::int64_t> steps_at_short_pulses(const Plan& plan) {
  if (!plan.scene().hierarchy().has_absorber()) return {};
  std::set<std::int64_t> steps;
  for (const auto& [key, waveform] : waveforms_of(plan.model())) {
    const Pulse pulse(waveform);
    if (pulse.width() > static_cast<double>(plan.energy_interval()) * plan.time_step()) continue;
    // A quarter of the carrier's period apart, so that one of the two misses its zeros.
    const double apart = std::min(pulse.width() / 2, 0.25 / waveform.frequency);
    for (const double time : {pulse.delay(), pulse.delay() + apart})
      steps.insert(1 + std::llround(time / plan.time_step()));
  }
  std::vector<std::int64_t> some;
  for (std::size_t index = 0; const std::int64_t step : steps) {
    if (index++ % (1 + steps.size() / 16) == 0) some.push_back(step);
  }
  return some;
}

bool is_climbing(const Plan& plan, const EnergyRecord& energy) {
  const std::size_t first = lowest_sample(plan, energy);
  const std::size_t count = energy.samples() - first;
  if (count < 8) return false;
  std::array<double, 4> most{};
  for (std::size_t quarter = 0; quarter < 4; ++quarter)
    most[quarter] = energy.largest(first + quarter * count / 4, first + (quarter + 1) * count / 4);
  const bool is_steady = most[1] > 1.1 * most[0] && most[2] > 1.1 * most[1] && most[3] > 1.1 * most[2];
  return is_steady || most[3] > 10 * std::max({most[0], most[1], most[2]});
}

// A climb alone proves nothing: the record leaves the absorber out, and a pulse's DC part comes back from
// there.
void refuse_growth(const Plan& plan, const Simulation& simulation) {
  const EnergyRecord& energy = simulation.energy();
  const double driven = driven_energy(plan, energy);
  if (energy.stored() > 10 * driven || (energy.stored() > 2 * driven && is_climbing(plan, energy)))
    throw RunError(describe_growth(plan, simulation));
}

bool has_outgrown_fade(const Plan& plan, const EnergyRecord& energy) {
  return energy.stored() > 1e3 * driven_energy(plan, energy);
}

bool ends_in_climb(const Plan& plan, const EnergyRecord& energy) {
  return energy.stored() > 1e-3 * driven_energy(plan, energy) &&
         energy.stored() > 10 * energy.stored_at(lowest_sample(plan, energy)) && is_climbing(plan, energy);
}

void warn_of_climb(const Plan& plan, const Simulation& simulation, Diagnostics& found) {
  if (ends_in_climb(plan, simulation.energy()))
    found.warn(Code{"energy_climbing"}, "run", describe_growth(plan, simulation));
}

}  // namespace yeenest
