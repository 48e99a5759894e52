#include "src/antennas/array_results.hpp"

#include "src/antennas/pattern_figures.hpp"
#include "src/antennas/pattern_writer.hpp"
#include "src/antennas/superposition.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;

std::vector<Complex> active_reflections(const PortWaves& waves, const ArrayWeights& weights) {
  std::vector<Complex> reflections(waves.incident.size(), {NAN, NAN});
  for (const int number : weights.driven())
    reflections[number - 1] = waves.outgoing[number - 1] / waves.incident[number - 1];
  return reflections;
}

/// The total active reflection coefficient: the root of the share of power that comes out of any port.
double total_reflection(const PortWaves& waves) {
  double in = 0;
  double out = 0;
  for (const Complex wave : waves.incident) in += std::norm(wave);
  for (const Complex wave : waves.outgoing) out += std::norm(wave);
  return std::sqrt(out / in);
}

}  // namespace

std::vector<PortWaves> waves_of(const SParameters& parameters, const ArrayWeights& weights) {
  const std::size_t n = parameters.ports;
  const std::vector<int> driven = weights.driven();
  std::vector<PortWaves> waves(parameters.frequency.size(), {weights.waves(), std::vector<Complex>(n)});
  for (std::size_t f = 0; f < waves.size(); ++f) {
    for (std::size_t to = 0; to < n; ++to) {
      for (const int from : driven)
        waves[f].outgoing[to] += parameters.s[(f * n + to) * n + from - 1] * waves[f].incident[from - 1];
    }
  }
  return waves;
}

void write_active_reflections(Hdf5File& file, const ArrayWeights& weights,
                              const std::vector<double>& frequencies, const std::vector<PortWaves>& waves) {
  std::vector<Complex> reflections;
  std::vector<double> totals;
  for (const PortWaves& at_frequency : waves) {
    std::ranges::copy(active_reflections(at_frequency, weights), std::back_inserter(reflections));
    totals.push_back(total_reflection(at_frequency));
  }
  file.put("/array/amplitudes", weights.amplitudes);
  file.put("/array/phases", weights.phases);
  file.put("/array/frequency", frequencies);
  file.put("/array/active_reflection", {std::ssize(frequencies), std::ssize(weights.phases)},
           reflections.data());
  file.put("/array/total_reflection", totals);
}

std::vector<PatternFigures> write_array_patterns(Hdf5File& file, const ArrayWeights& weights,
                                                 const StoredPasses& passes) {
  PatternWriter writer(file, "/array/far_field", passes.layout());
  std::vector<PatternFigures> found;
  for (std::size_t f = 0; f < passes.layout().settings.frequencies.size(); ++f) {
    const Superposition sum(passes, f);
    std::optional<PatternFigures> figures = writer.write(f, sum.pattern(weights));
    if (!figures) continue;
    figures->array = true;
    for (const Complex reflection : active_reflections(sum.waves(weights), weights))
      figures->active_reflection_db.push_back(power_decibels(std::norm(reflection)));
    found.push_back(std::move(*figures));
  }
  return found;
}

std::vector<PortCorrelation> write_correlations(Hdf5File& file, const StoredPasses& passes) {
  const std::string name = "/far_field/envelope_correlation";
  const std::vector<double>& frequencies = passes.layout().settings.frequencies;
  const auto n = static_cast<int>(passes.ports());
  file.create(name, Element::float64, {std::ssize(frequencies), n, n});
  std::vector<PortCorrelation> found;
  for (std::int64_t f = 0; f < std::ssize(frequencies); ++f) {
    const std::vector<double> correlations = Superposition(passes, f).envelope_correlations();
    file.write(name, {f, 0, 0}, {1, n, n}, correlations.data());
    PortCorrelation worst{frequencies[f], {}, -1};
    for (int i = 0; i < n * n; ++i) {
      if (i / n < i % n && correlations[i] > worst.envelope_correlation)
        worst = {frequencies[f], {i / n + 1, i % n + 1}, correlations[i]};
    }
    if (worst.envelope_correlation >= 0) found.push_back(worst);
  }
  return found;
}

}  // namespace yeenest
