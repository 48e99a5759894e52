#pragma once

#include "src/antennas/array_weights.hpp"
#include "src/antennas/stored_passes.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

// What follows from all passes together. Each function is for one rank, with a file that only it has open.

/// b = S a, at each frequency.
std::vector<PortWaves> waves_of(const SParameters& parameters, const ArrayWeights& weights);

/// The weights, and the reflections that go with them.
void write_active_reflections(Hdf5File& file, const ArrayWeights& weights,
                              const std::vector<double>& frequencies, const std::vector<PortWaves>& waves);

std::vector<PatternFigures> write_array_patterns(Hdf5File& file, const ArrayWeights& weights,
                                                 const StoredPasses& passes);

std::vector<PortCorrelation> write_correlations(Hdf5File& file, const StoredPasses& passes);

}  // namespace yeenest
