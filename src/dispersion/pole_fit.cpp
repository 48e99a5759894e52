// Poles are added one at a time. The most promising of each family is tried, all poles are then moved to
// their best places, and the few best sets go on. Nothing is random, so each rank finds the same.

#include "src/dispersion/pole_fit.hpp"

#include <algorithm>
#include <numeric>

#include "src/dispersion/fit_errors.hpp"
#include "src/dispersion/pole_refinement.hpp"

namespace yeenest {
namespace {

using Rows = std::span<const Measurement>;
using enum PoleShape::Kind;

/// At most so many, with both ends. They are spread evenly along the curve of the permittivity against the
/// logarithm of frequency, so that a narrow line keeps its rows.
std::vector<Measurement> thinned(Rows rows, std::size_t most) {
  if (rows.size() <= most) return {rows.begin(), rows.end()};
  std::vector<double> changes{0};
  for (std::size_t i = 1; i < rows.size(); ++i) {
    changes.push_back(changes.back() + std::abs(rows[i].permittivity - rows[i - 1].permittivity) /
                                           size_of_permittivity(rows[i].permittivity));
  }
  const double span = std::log(rows.back().frequency / rows.front().frequency);
  std::vector<Measurement> kept;
  double last = -1;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double way =
        std::log(rows[i].frequency / rows.front().frequency) / span + changes[i] / (changes.back() + 1e-9);
    const double place = std::floor(way / 2 * static_cast<double>(most - 1));
    if (place > last || i + 1 == rows.size()) kept.push_back(rows[i]);
    last = place;
  }
  return kept;
}

/// By Lagrange's polynomial through so many of the nearest rows, against the logarithm of frequency.
std::complex<double> interpolated(Rows table, double frequency, std::ptrdiff_t count) {
  count = std::min(count, std::ssize(table));
  const auto above = std::ranges::lower_bound(table, frequency, {}, &Measurement::frequency) - table.begin();
  const Rows near =
      table.subspan(std::clamp<std::ptrdiff_t>(above - count / 2, 0, std::ssize(table) - count), count);
  std::complex<double> sum;
  for (const Measurement& row : near) {
    double share = 1;
    for (const Measurement& other : near) {
      if (&other != &row)
        share *= std::log(frequency / other.frequency) / std::log(row.frequency / other.frequency);
    }
    sum += share * row.permittivity;
  }
  return sum;
}

/// A few rows leave the poles free to do anything between and beyond them. So values between the rows, and
/// rows beside the band, count too.
FitProblem problem_of(const std::vector<Measurement>& table, Rows in_band) {
  const std::vector<Measurement> measured = thinned(in_band, 100);
  std::vector<Measurement> rows;
  std::vector<double> weights;
  std::vector<double> frequencies;
  const auto add = [&](const Measurement& row, double weight) {
    rows.push_back(row);
    weights.push_back(weight);
  };
  const double low = in_band.front().frequency;
  const double high = in_band.back().frequency;
  const std::vector<Measurement> beside = thinned(rows_over(table, {low / 1.3, high * 1.3}), 30);
  for (const Measurement& row : beside) {
    if (row.frequency < low) add(row, 0.005);
  }
  for (std::size_t i = 0; i < measured.size(); ++i) {
    if (i > 0 && measured.size() == in_band.size() && measured.size() < 60) {
      const double middle = std::sqrt(measured[i - 1].frequency * measured[i].frequency);
      // Two orders differ by about the error of the lower. The surer the value, the more it counts.
      const std::complex<double> value = interpolated(table, middle, 6);
      const double doubt = std::abs(value - interpolated(table, middle, 4)) / size_of_permittivity(value);
      const bool is_smooth = table.size() >= 6 && doubt < 0.1;
      add({middle, is_smooth ? value : interpolated(table, middle, 2)},
          is_smooth ? 1 / (1 + doubt / 0.002) : 0.02);
    }
    add(measured[i], 1);
    frequencies.push_back(measured[i].frequency);
  }
  for (const Measurement& row : beside) {
    if (row.frequency > high) add(row, 0.005);
  }
  return {rows, weights, frequencies};
}

/// Drude poles, Debye poles, and Lorentz poles below, in and above the band.
std::vector<std::vector<PoleShape>> families_of(const FitProblem& problem) {
  const auto [low, high] = problem.ends();
  std::vector<std::vector<PoleShape>> families(5);
  for (int i = 0; i <= 24; ++i) {
    families[0].push_back({drude, std::lerp(low - 9, high + 2, i / 24.0)});
    families[1].push_back({debye, std::lerp(low - 2, high + 3, i / 24.0)});
  }
  for (const double width : {-9.0, -5.0, -3.5, -2.0, -0.5}) {
    for (const double distance : {0.05, 0.15, 0.4, 0.8, 1.5}) {
      families[2].push_back({lorentz, low - distance + width, low - distance});
      families[4].push_back({lorentz, high + distance + width, high + distance});
    }
    for (int i = 0; i <= 40 && width > -9; ++i) {
      const double centre = std::lerp(low, high, i / 40.0);
      families[3].push_back({lorentz, centre + width, centre});
    }
  }
  return families;
}

/// The best sets with one pole more, the best first.
std::vector<PoleSet> grown(const FitProblem& problem, const std::vector<PoleSet>& sets) {
  std::vector<PoleSet> found;
  for (const std::vector<PoleShape>& family : families_of(problem)) {
    for (const PoleSet& set : sets) {
      const std::vector<double> gains = problem.gains(set, family);
      std::vector<PoleShape> shapes = set.shapes;
      shapes.push_back(family[std::ranges::max_element(gains) - gains.begin()]);
      found.push_back(problem.refined(problem.solved(shapes), 30));
    }
  }
  // A Lorentz pole can stand in for the other kinds, which are plainer, and so win a near tie.
  const auto cost = [](const PoleSet& set) {
    return (set.misses.norm() + 1e-9) *
           (1 + 0.02 * static_cast<double>(std::ranges::count(set.shapes, lorentz, &PoleShape::kind)));
  };
  std::ranges::stable_sort(found, {}, cost);
  // Sets of nearly the same cost are most likely the same set.
  std::vector<PoleSet> kept;
  for (const PoleSet& set : found) {
    if (kept.empty() || (kept.size() < 5 && cost(set) > 1.03 * cost(kept.back()))) kept.push_back(set);
  }
  return kept;
}

struct Candidate {
  Material material;
  double error = 0;
};

Candidate with_least_error(FitProblem problem, PoleSet poles, Rows in_band) {
  Candidate best{{}, HUGE_VAL};
  for (int round = 0; round < 6; ++round) {
    const Material material = problem.material(poles);
    if (const double error = errors_of(material, in_band).worst(); error < best.error)
      best = {material, error};
    problem.stress_misses(poles);
    poles = problem.refined(problem.solved(poles.shapes), 5);
  }
  return best;
}

}  // namespace

Material fit_poles(const std::vector<Measurement>& table, const FrequencyRange& band, double tolerance) {
  const Rows in_band = rows_over(table, band);
  const FitProblem problem = problem_of(table, in_band);
  std::vector<PoleSet> sets{problem.solved({})};
  std::vector<Candidate> candidates;
  // A step may replace a pole instead of adding one, so there are a few steps to spare.
  for (int step = 0; step <= most_fitted_poles + 3; ++step) {
    candidates.push_back(with_least_error(problem, sets.front(), in_band));
    if (candidates.back().error <= tolerance) return candidates.back().material;
    const double before = sets.front().misses.norm();
    std::erase_if(sets, [](const PoleSet& set) { return std::ssize(set.shapes) >= most_fitted_poles; });
    if (sets.empty()) break;
    sets = grown(problem, sets);
    if (sets.front().misses.norm() > 0.995 * before) break;
  }
  const double least = std::ranges::min(candidates, {}, &Candidate::error).error;
  return std::ranges::find_if(candidates, [&](const Candidate& each) { return each.error <= 1.2 * least; })
      ->material;
}

}  // namespace yeenest
