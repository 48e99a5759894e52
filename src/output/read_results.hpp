#pragma once

#include <complex>

#include "yeenest/case.hpp"

namespace yeenest {

/// Whether a folder has the finished results of just this case file and overrides.
bool holds_results_of(const std::filesystem::path& output, const Case& model);

/// The frequency and the amplitude of each that the first pass has found.
std::vector<std::array<double, 2>> read_resonances(const std::filesystem::path& output);

/// As [frequency][port]; empty without an array.
std::vector<std::complex<double>> read_active_reflections(const std::filesystem::path& output);

}  // namespace yeenest
