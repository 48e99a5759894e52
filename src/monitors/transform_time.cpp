#include "src/monitors/transform_time.hpp"

#include "src/antennas/near_to_far.hpp"
#include "src/antennas/point_fields.hpp"
#include "src/antennas/sphere_transform.hpp"
#include "src/base/vec3.hpp"
#include "src/scheme/timers.hpp"

namespace yeenest {
namespace {

// What no trial measures, in seconds.
constexpr double spreading_time = 4e-7;      // of an element onto the nodes for the sphere
constexpr double node_time = 2e-9;           // of a node's part in one direction of the sphere
constexpr double sphere_sample_time = 1e-6;  // of the search for the figures
constexpr double direction_time = 5e-7;      // to derive and write the quantities of one direction

/// Evenly among them, for directions behind a ground cost nothing.
template <class Value>
std::vector<Value> some_of(const std::vector<Value>& all, std::size_t most) {
  std::vector<Value> some(std::min(most, all.size()));
  for (std::size_t i = 0; i < some.size(); ++i) some[i] = all[(2 * i + 1) * all.size() / (2 * some.size())];
  return some;
}

/// The quicker of two trials, so that a moment's disturbance is not multiplied by all directions.
template <class Work>
double seconds_of(const Work& work) {
  double least = HUGE_VAL;
  for (int trial = 0; trial < 2; ++trial) {
    const Stopwatch watch;
    work();
    least = std::min(least, watch.seconds());
  }
  return least;
}

/// Ranks share the rings. Each direction sums four planes of nodes that are a quarter of a wavelength apart.
double sphere_seconds(const Box& box, const Mirrors& mirrors, double frequency, int ranks) {
  const double rings = sphere_rings(box, mirrors, frequency);
  const auto nodes = [&](int axis) { return 4 * frequency / c0 * extent(box, axis) + 9; };
  return std::ceil(rings / ranks) * rings * 4 * nodes(0) * nodes(1) * node_time +
         2 * rings * rings * sphere_sample_time;
}

}  // namespace

double transform_seconds(const SurfaceCurrents& currents, const Box& box, const Mirrors& mirrors,
                         const PatternLayout& layout, const std::vector<double>& on_sphere,
                         const Communicator& ranks) {
  const FarFieldSettings& settings = layout.settings;
  const double frequency = settings.frequencies.front();
  const auto count = [](const auto& values) { return static_cast<double>(values.size()); };
  FarFieldSettings few = settings;
  few.theta = some_of(settings.theta, 8);
  few.phi = some_of(settings.phi, 8);
  const double directions = count(settings.theta) * count(settings.phi);
  double own = seconds_of([&] { near_to_far(currents, mirrors, frequency, few, Communicator::self()); }) *
               directions / std::max(1.0, count(few.theta) * count(few.phi));
  double all_points = 0;
  for (const PointSet& set : layout.point_sets) all_points += count(set.points);
  if (all_points > 0) {
    const std::vector<Vec3> points = some_of(layout.point_sets.front().points, 8);
    own += seconds_of([&] { fields_at(points, currents, box, mirrors, frequency, Communicator::self()); }) *
           all_points / count(points);
  }
  double seconds = count(settings.frequencies) *
                   (ranks.max(own + count(currents.elements) * spreading_time) + directions * direction_time);
  for (const double hertz : on_sphere) seconds += sphere_seconds(box, mirrors, hertz, ranks.size());
  return seconds;
}

}  // namespace yeenest
