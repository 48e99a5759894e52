#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// The pulse of a driven port: the case's own, or one that is 12 dB down at the ends of the band.
Waveform port_waveform(const SParameterSettings& settings);

/// Each pulse of a case, with its key.
std::vector<std::pair<std::string, Waveform>> waveforms_of(const Case& model);

}  // namespace yeenest
