#pragma once

#include "decomposition/communicator.hpp"
#include "src/cli/options.hpp"

namespace yeenest::cli {

/// Runs a case and reports on it; false if it stopped early.
using Runner = std::function<bool(const Case&, const RunOptions&)>;

/// Runs each combination of the varied keys in a folder of its own, and gathers the S-parameters and probe
/// spectra in sweep.csv. Every point is checked before the first is run. False if it stopped early.
bool sweep(const Options& options, const Communicator& ranks, const Runner& runner);

}  // namespace yeenest::cli
