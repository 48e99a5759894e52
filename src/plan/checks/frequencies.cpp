#include <fmt/format.h>

#include "src/base/units.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/resonances/ring_down.hpp"
#include "src/sources/pulse.hpp"
#include "src/sources/tfsf_source.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {
namespace {

/// A bare 10 that was meant as 10 GHz would keep a cluster busy for years.
void refuse_if_slow(const Inspection& inspection, const std::string& key, double value, double seconds,
                    double time_step) {
  if (seconds / time_step < 1e8 || value == 0) return;
  inspection.refuse(
      Code{"too_many_steps"}, key,
      fmt::format("at {:g} this takes {:.1e} steps of {}; a bare number is in hertz or seconds, so give a "
                  "unit, as in \"10 GHz\"",
                  value, seconds / time_step, with_prefix(time_step, "s")));
}

void refuse_if_aliased(const Inspection& inspection, const std::string& key, double frequency,
                       double time_step) {
  if (frequency * time_step < 0.5) return;
  inspection.refuse(
      Code{"frequency_too_high"}, key,
      fmt::format("{} is above the {} that steps of {} can carry; check its unit and `length_unit`",
                  with_prefix(frequency, "Hz"), with_prefix(0.5 / time_step, "Hz"),
                  with_prefix(time_step, "s")));
}

void check_pulse(const Inspection& inspection, const std::string& key, const Waveform& waveform,
                 double time_step) {
  refuse_if_slow(inspection, key + ".frequency", waveform.frequency, 1 / waveform.frequency, time_step);
  refuse_if_slow(inspection, key + ".bandwidth", waveform.bandwidth, 1 / waveform.bandwidth, time_step);
  refuse_if_slow(inspection, key + ".delay", waveform.delay.value_or(0), waveform.delay.value_or(0),
                 time_step);
  refuse_if_slow(inspection, key + ".ramp", waveform.ramp.value_or(0), waveform.ramp.value_or(0), time_step);
  refuse_if_aliased(inspection, key + ".frequency", waveform.frequency, time_step);
  if (waveform.shape != WaveformShape::table) return;
  const Pulse pulse(waveform);
  refuse_if_slow(inspection, key, pulse.end(), pulse.end(), time_step);
  refuse_if_aliased(inspection, key, pulse.band().middle, time_step);
}

void check_spectrum(const Inspection& inspection, const std::string& key,
                    const std::vector<double>& frequencies, double time_step) {
  for (const double frequency : frequencies) {
    refuse_if_slow(inspection, key, frequency, 1e-2 / frequency, time_step);
    refuse_if_aliased(inspection, key, frequency, time_step);
  }
  std::vector<double> faint = outside_pulse_band(inspection.model, frequencies);
  std::erase(faint, 0);
  if (!frequencies.empty() && has_waveform(inspection.model, WaveformShape::sine)) {
    inspection.warn(Code{"not_decayed"}, key,
                    "a sine never ends, so this spectrum grows with the run and never settles; a pulse gives "
                    "the steady state at each of its frequencies");
  } else if (!faint.empty() && !waveforms_of(inspection.model).empty()) {
    inspection.warn(Code{"outside_pulse_band"}, key,
                    fmt::format("the pulse is over 80 dB down at {}, so results there are noise; widen it",
                                with_prefix(faint.back(), "Hz")));
  }
}

void check_band_of_resonances(const Inspection& inspection, const ResonanceSettings& band, double time_step) {
  refuse_if_slow(inspection, "resonances.max", band.max, 1 / band.max, time_step);
  refuse_if_aliased(inspection, "resonances.max", band.max, time_step);
  std::vector<double> faint = outside_pulse_band(inspection.model, {band.min, band.max});
  std::erase(faint, 0);
  if (faint.empty() || waveforms_of(inspection.model).empty()) return;
  inspection.warn(Code{"outside_pulse_band"}, "resonances",
                  fmt::format("the pulse is over 80 dB down at {}, so modes there may be missed; widen it",
                              with_prefix(faint.back(), "Hz")));
}

}  // namespace

void check_frequencies(const Inspection& inspection, const Report& report) {
  const Case& model = inspection.model;
  const auto check = [&](const std::string& owner, const std::vector<double>& frequencies) {
    return inspection.found.attempt(
        [&] { check_spectrum(inspection, owner + ".frequencies", frequencies, report.time_step); });
  };
  // The ports' default pulse follows from their band, and is not a second mistake.
  if (!model.s_parameters || check("s_parameters", model.s_parameters->frequencies) ||
      model.s_parameters->waveform) {
    for (const auto& pulse : waveforms_of(model))
      inspection.found.attempt([&] { check_pulse(inspection, pulse.first, pulse.second, report.time_step); });
  }
  for (const PlaneWave& wave : model.plane_waves) {
    if (Pulse(wave.waveform).starts_smoothly()) continue;
    inspection.found.add_mistake(
        located(model, Code{"abrupt_start"}, wave.key + ".waveform.delay",
                "a plane wave must start from zero; leave the delay out, or lengthen it"));
  }
  if (model.far_field) check("far_field", model.far_field->frequencies);
  for (const Probe& probe : model.probes) check(probe.key, probe.frequencies);
  for (const FieldRecording& recording : model.fields) check(recording.key, recording.frequencies);
  if (const auto& band = model.resonances)
    inspection.found.attempt([&] { check_band_of_resonances(inspection, *band, report.time_step); });

  if (!report.cells_per_wavelength) {
    inspection.warn(
        Code{"no_source"}, "",
        "nothing drives the fields, so they stay zero; add a [[source]], or [s_parameters] for ports");
  } else if (*report.cells_per_wavelength < 8) {
    inspection.warn(Code{"cells_too_coarse"}, "grid",
                    fmt::format("has as few as {:.2g} cells per wavelength at {}, the top "
                                "of the pulse's band; 15 or more give accurate results",
                                *report.cells_per_wavelength, with_prefix(top_of_band(model), "Hz")));
  }
}

void check_ring_down(const Inspection& inspection, const Report& report, double sources_end) {
  if (!inspection.model.resonances || !report.steps) return;
  if (!RingDownTimes{report.time_step, *report.steps, sources_end}.is_too_short()) return;
  inspection.warn(
      Code{"no_ring_down"}, "resonances",
      fmt::format("are found in what follows the sources' end at {}, and the run ends at {}, which "
                  "leaves too little; lengthen it by ten periods or more, or shorten the pulse",
                  with_prefix(sources_end, "s"),
                  with_prefix(static_cast<double>(*report.steps) * report.time_step, "s")));
}

void check_wave_corners(const Inspection& inspection, const std::vector<HuygensBox>& tfsf_boxes,
                        const Report& report) {
  for (auto box = tfsf_boxes.begin(); const PlaneWave& wave : inspection.model.plane_waves) {
    const HuygensBox& own = *box++;
    const bool is_table = wave.waveform.shape == WaveformShape::table;
    if (!is_table && wave.waveform.shape != WaveformShape::sine) continue;
    const double leak =
        TfsfSource::remnant(inspection.hierarchy(), wave, own, report.regions[own.grid].time_step);
    if (leak < 1e-3) continue;
    const Diagnostic finding = located(
        inspection.model, Code{"abrupt_start"}, wave.key + ".waveform",
        fmt::format(
            "changes faster than the cells can follow, so about {:.2g}% of the wave leaks from its box; {}",
            100 * leak,
            is_table ? "start and end the table at zero, round its corners, or give it a `delay`"
                     : "lengthen its `ramp`"));
    leak < 0.05 ? inspection.found.warn(finding) : inspection.found.add_mistake(finding);
  }
}

}  // namespace yeenest
