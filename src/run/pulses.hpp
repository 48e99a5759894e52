#pragma once

#include "src/mesh/scene.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// The pulse of a driven port: the case's own, or one that is 12 dB down at the ends of the band.
Waveform port_waveform(const SParameterSettings& settings);

/// Each pulse of a case, with its key.
std::vector<std::pair<std::string, Waveform>> waveforms_of(const Case& model);

/// Refuses frequencies that cannot be meant, warns of those that the pulses or the grid do not reach, and
/// fills in the cells per wavelength.
void check_frequencies(const Case& model, const Scene& scene, Report& report);

}  // namespace yeenest
