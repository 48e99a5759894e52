// Lobes are found on a grid that has four samples or more across the narrowest possible one, by lowering a
// water level over it and noting where the islands join. Those that matter are then climbed between the
// samples.

#include "src/antennas/lobes.hpp"

#include "decomposition/index_box.hpp"

namespace yeenest {
namespace {

constexpr double least_dip = 1.259;      // 1 dB, which is more than a ridge loses between samples
constexpr double sampling_loss = 1.6;    // 2 dB, and the same for a summit
constexpr double faintest_lobe = 1e-6;   // of the peak
constexpr double snapping_angle = 1e-3;  // in radians, within which a peak is on a pole or a horizon
constexpr std::size_t most_climbs = 8;

Peak peak_towards(const SpherePattern& pattern, const Vec3& direction) {
  const double theta = std::atan2(std::hypot(direction[0], direction[1]), direction[2]) / degree;
  const bool is_pole = direction[0] == 0 && direction[1] == 0;
  const double phi = is_pole ? 0 : std::fmod(std::atan2(direction[1], direction[0]) / degree + 360, 360);
  return {theta, phi, pattern.at(theta, phi).square()};
}

Vec3 turned(const Vec3& direction, const Vec3& tangent, double angle) {
  return std::cos(angle) * direction + std::sin(angle) * tangent;
}

/// A compass search. The field behind a ground mirrors that before it, so the search may cross over.
Peak climbed(const SpherePattern& pattern, const HiddenSides& hidden, Peak peak) {
  double step = pi / (4 * pattern.rings);
  for (int move = 0; move < 200 && step > 2e-5; ++move) {
    const Frame frame = frame_at(peak.theta, peak.phi);
    const double before = peak.level;
    for (const Vec3& tangent : {frame.theta, frame.phi}) {
      for (const double angle : {-step, step}) {
        const Peak next = peak_towards(pattern, turned(frame.radial, tangent, angle));
        if (next.level > peak.level * (1 + 1e-9)) peak = next;
      }
    }
    if (peak.level == before) step /= 4;
  }
  Vec3 direction = frame_at(peak.theta, peak.phi).radial;
  for (const int a : axes) {
    if (std::abs(direction[a]) < snapping_angle) direction[a] = 0;
    if (hidden[a] * direction[a] > 0) direction[a] *= -1;
  }
  return peak_towards(pattern, direction);
}

/// The local maxima of a grid, from the highest down.
class Summits {
 public:
  Summits(const SpherePattern& grid, const HiddenSides& hidden);

  int count() const { return static_cast<int>(peaks_.size()); }
  const Peak& operator[](int summit) const { return peaks_[summit]; }

  /// The highest summit of its lobe.
  int lobe_of(int summit) const { return root_in(lobes_, summit); }

  /// The lobe whose half-power beam holds a direction, if there is one.
  std::optional<int> lobe_towards(double theta, double phi) const;

 private:
  static int root_in(const std::vector<int>& parents, int summit) {
    while (parents[summit] != summit) summit = parents[summit];
    return summit;
  }
  void emerge(int sample);

  const SpherePattern& grid_;
  std::vector<double> levels_;
  std::vector<int> summit_of_;  // for each sample, the highest summit of its island when it emerged; or -1
  std::vector<Peak> peaks_;
  std::vector<int> islands_;  // for each summit, a higher one that it has joined, or itself
  std::vector<int> lobes_;    // the same, if it joined across too slight a dip
};

Summits::Summits(const SpherePattern& grid, const HiddenSides& hidden)
    : grid_(grid), levels_(grid.samples.size()), summit_of_(grid.samples.size(), -1) {
  std::vector<int> order;
  for (int sample = 0; sample < std::ssize(levels_); ++sample) {
    const Frame frame =
        frame_at(grid.theta_of(sample / grid.columns()), grid.phi_of(sample % grid.columns()));
    levels_[sample] = grid.samples[sample].square();
    if (!is_hidden(hidden, frame.radial, 1e-9)) order.push_back(sample);
  }
  std::ranges::stable_sort(order, std::greater{}, [&](int sample) { return levels_[sample]; });
  for (const int sample : order) emerge(sample);
}

void Summits::emerge(int sample) {
  const int columns = grid_.columns();
  const int ring = sample / columns;
  int& own = summit_of_[sample];
  for (int near = 0; near < 9; ++near) {
    const int row = ring + near / 3 - 1;
    const bool is_over_pole = row < 0 || row == grid_.rings;
    const int column = (sample + columns + near % 3 - 1 + (is_over_pole ? grid_.rings : 0)) % columns;
    const int neighbour = summit_of_[(is_over_pole ? ring : row) * columns + column];
    if (neighbour < 0) continue;
    const int island = root_in(islands_, neighbour);
    if (own < 0) own = island;
    if (own == island) continue;
    const int lower = std::max(own, island);
    own = islands_[lower] = std::min(own, island);
    if (peaks_[lower].level < least_dip * levels_[sample]) lobes_[lower] = own;
  }
  if (own >= 0) return;
  own = count();
  peaks_.push_back({grid_.theta_of(ring), grid_.phi_of(sample % columns), levels_[sample]});
  islands_.push_back(own);
  lobes_.push_back(own);
}

std::optional<int> Summits::lobe_towards(double theta, double phi) const {
  // The horizon lies between two rings, of which a ground hides one.
  for (const double nudge : {-1e-6, 1e-6}) {
    const int ring = std::min(static_cast<int>(theta / 180 * grid_.rings + nudge), grid_.rings - 1);
    const auto sample = ring * grid_.columns() + std::lround(phi / 180 * grid_.rings) % grid_.columns();
    const int summit = summit_of_[sample];
    if (summit >= 0 && 2 * levels_[sample] >= peaks_[summit].level) return lobe_of(summit);
  }
  return std::nullopt;
}

/// The highest peak that rises from any of the summits that count, with its lobe. Of equal peaks, as symmetry
/// makes them, it is the one nearest to +z, and then that with the least phi.
template <class Test>
std::optional<std::pair<Peak, int>> highest(const SpherePattern& pattern, const HiddenSides& hidden,
                                            const Summits& summits, Test counts) {
  std::vector<std::pair<Peak, int>> found;
  double top = 0;
  for (int summit = 0; summit < summits.count() && found.size() < most_climbs; ++summit) {
    if (summits[summit].level * sampling_loss < top) break;
    if (!counts(summits.lobe_of(summit))) continue;
    found.emplace_back(climbed(pattern, hidden, summits[summit]), summits.lobe_of(summit));
    top = std::max(top, found.back().first.level);
  }
  if (found.empty()) return std::nullopt;
  return std::ranges::min(found, {}, [&](const std::pair<Peak, int>& entry) {
    return std::tuple(entry.first.level < top * (1 - 1e-4), std::lround(entry.first.theta), entry.first.phi);
  });
}

/// The angle, in radians, at which the level first falls to half on the way from the peak.
std::optional<double> half_power_angle(const SpherePattern& pattern, const HiddenSides& hidden,
                                       const Peak& peak, const Vec3& tangent) {
  const Vec3 start = frame_at(peak.theta, peak.phi).radial;
  const auto is_in_beam = [&](double angle) {
    return 2 * level_towards(pattern, hidden, turned(start, tangent, angle)) > peak.level;
  };
  double step = pi / (2 * pattern.rings);
  double angle = 0;
  for (; is_in_beam(angle + step); angle += step) {
    if (angle > 2 * pi) return std::nullopt;
  }
  for (int halving = 0; halving < 14; ++halving) {
    step /= 2;
    if (is_in_beam(angle + step)) angle += step;
  }
  return angle + step / 2;
}

}  // namespace

double level_towards(const SpherePattern& pattern, const HiddenSides& hidden, const Vec3& direction) {
  return is_hidden(hidden, direction, snapping_angle / 10) ? 0 : peak_towards(pattern, direction).level;
}

std::optional<Lobes> find_lobes(const SpherePattern& pattern, const HiddenSides& hidden) {
  double total = 0;
  for (const FarVector& sample : pattern.samples) total += sample.square();
  if (!std::isnormal(total)) return std::nullopt;
  const SpherePattern grid = pattern.refined();
  const Summits summits(grid, hidden);
  const std::pair<Peak, int> main = *highest(pattern, hidden, summits, [](int /*lobe*/) { return true; });
  const std::optional<int> back = summits.lobe_towards(180 - main.first.theta, main.first.phi + 180);
  const auto side = highest(pattern, hidden, summits, [&](int lobe) {
    return lobe != main.second && lobe != back && summits[lobe].level > faintest_lobe * main.first.level;
  });
  return Lobes{main.first, side ? std::optional(side->first) : std::nullopt};
}

std::optional<double> half_power_beamwidth(const SpherePattern& pattern, const HiddenSides& hidden,
                                           const Peak& peak, const Vec3& tangent) {
  const std::optional<double> ahead = half_power_angle(pattern, hidden, peak, tangent);
  const std::optional<double> behind = ahead ? half_power_angle(pattern, hidden, peak, -1 * tangent) : ahead;
  return behind ? std::optional((*ahead + *behind) / degree) : std::nullopt;
}

}  // namespace yeenest
