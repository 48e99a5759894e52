#pragma once

#include "src/materials/scene/scene.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// The pulse of a driven port, or none for a port that the pass does not drive.
std::optional<Waveform> port_drive(const Case& model, bool is_driven);

/// The highest PulseBand::top of any pulse; zero if there is none.
double top_of_band(const Case& model);

/// Those of all spectra, but for zero.
std::vector<double> frequencies_of(const Case& model);

/// Those of the frequencies at which no pulse is within 80 dB of its peak.
std::vector<double> outside_pulse_band(const Case& model, std::vector<double> frequencies);

bool has_waveform(const Case& model, WaveformShape shape);

/// Where the pulses have their energy, and the S-parameters their frequencies; none if there is no pulse.
std::optional<Band> band_of(const Case& model);

/// Each pulse of a case, with its key.
std::vector<std::pair<std::string, Waveform>> waveforms_of(const Case& model);

}  // namespace yeenest
