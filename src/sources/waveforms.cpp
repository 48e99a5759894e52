#include "src/sources/waveforms.hpp"

#include <algorithm>

#include "src/sources/pulse.hpp"

namespace yeenest {

std::optional<Waveform> port_drive(const Case& model, bool is_driven) {
  return is_driven ? std::optional(port_waveform(model)) : std::nullopt;
}

double top_of_band(const Case& model) {
  double highest = 0;
  for (const auto& [key, waveform] : waveforms_of(model))
    highest = std::max(highest, Pulse(waveform).band().top);
  return highest;
}

std::vector<double> frequencies_of(const Case& model) {
  std::vector<double> all;
  const auto add = [&](const auto& record) {
    std::ranges::copy_if(record.frequencies, std::back_inserter(all), [](double f) { return f > 0; });
  };
  if (model.s_parameters) add(*model.s_parameters);
  if (model.far_field) add(*model.far_field);
  std::ranges::for_each(model.probes, add);
  std::ranges::for_each(model.fields, add);
  return all;
}

std::vector<double> outside_pulse_band(const Case& model, std::vector<double> frequencies) {
  for (const auto& [key, waveform] : waveforms_of(model)) {
    const Pulse pulse(waveform);
    std::erase_if(frequencies, [&](double frequency) { return std::abs(pulse.shape(frequency)) > 1e-4; });
  }
  return frequencies;
}

bool has_waveform(const Case& model, WaveformShape shape) {
  return std::ranges::any_of(waveforms_of(model),
                             [&](const auto& pulse) { return pulse.second.shape == shape; });
}

std::optional<Band> band_of(const Case& model) {
  Band band{HUGE_VAL, 0};
  for (const auto& [key, waveform] : waveforms_of(model)) {
    const PulseBand own = Pulse(waveform).band();
    band = {std::min(band.low, own.faint_low), std::max(band.high, own.faint_high)};
  }
  if (band.high == 0) return std::nullopt;
  band.low = std::clamp(band.low, band.high / 100, band.high / 2);
  if (!model.s_parameters) return band;
  const auto [lowest, highest] = std::ranges::minmax(model.s_parameters->frequencies);
  return Band{std::clamp(lowest, band.high / 1e5, band.low), std::max(highest, band.high)};
}

std::vector<std::pair<std::string, Waveform>> waveforms_of(const Case& model) {
  std::vector<std::pair<std::string, Waveform>> waveforms;
  waveforms.reserve(model.currents.size() + model.plane_waves.size() + 1);
  for (const CurrentSource& source : model.currents)
    waveforms.emplace_back(source.key + ".waveform", source.waveform);
  for (const PlaneWave& wave : model.plane_waves)
    waveforms.emplace_back(wave.key + ".waveform", wave.waveform);
  if (model.s_parameters) waveforms.emplace_back("s_parameters.waveform", port_waveform(model));
  return waveforms;
}

}  // namespace yeenest
