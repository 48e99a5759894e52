#include "src/run/antenna_results.hpp"

#include <fmt/format.h>

#include "src/antennas/array_results.hpp"
#include "src/antennas/port_figures.hpp"
#include "src/base/agree.hpp"
#include "src/output/json.hpp"
#include "src/run/pass/result_checks.hpp"

namespace yeenest {
namespace {

constexpr double largest_drive_error = 0.02;

PortCurve curve_of(PortMonitor& port, bool is_modal, const std::vector<double>& frequencies) {
  const PortSpectra spectra = port.spectra(frequencies);
  PortCurve curve;
  for (std::size_t f = 0; f < spectra.reference.size(); ++f) {
    // Near and below a cut-off the waves are no measure of power.
    if (std::abs(spectra.reference[f].imag()) > spectra.reference[f].real() && is_modal) continue;
    curve.push_back(
        {frequencies[f], spectra.outgoing[f] / spectra.incident[f], spectra.voltage[f] / spectra.current[f]});
  }
  return curve;
}

/// From the listed frequencies alone; empty if the reflection changes too much between them.
PortCurve listed_curve(const Scattering& scattering, const SParameters& parameters, std::size_t port) {
  constexpr double largest_change = 0.1;
  const std::vector<std::complex<double>> references = scattering.references();
  PortCurve curve;
  for (std::size_t f = 0; f < parameters.frequency.size(); ++f) {
    const std::complex<double> s = parameters.s[(f * parameters.ports + port) * parameters.ports + port];
    const std::complex<double> reference = references[f * parameters.ports + port];
    if (reference.real() > std::abs(reference.imag()) * 1e-6)
      curve.push_back({parameters.frequency[f], s, (std::conj(reference) + reference * s) / (1.0 - s)});
  }
  std::ranges::sort(curve, {}, &PortSample::frequency);
  const auto jumps = [](const PortSample& one, const PortSample& next) {
    return !(std::abs(next.reflection - one.reflection) <= largest_change);
  };
  return std::ranges::adjacent_find(curve, jumps) == curve.end() ? curve : PortCurve{};
}

/// A wave port's load is only nearly matched, which the reflections of `moved` have been corrected for.
PortCurve with_matched_loads(const PortCurve& own, PortCurve moved) {
  const auto ratio = [](const PortSample& sample) {
    return (1.0 + sample.reflection) / (1.0 - sample.reflection);
  };
  for (std::size_t i = 0; i < own.size(); ++i) moved[i].impedance *= ratio(moved[i]) / ratio(own[i]);
  return moved;
}

/// How far the incident waves are from a multiple of those asked for, as a share of the largest.
double drive_error(const PortWaves& waves, const ArrayWeights& weights) {
  const std::vector<std::complex<double>> wanted = weights.waves();
  std::complex<double> overlap;
  for (std::size_t i = 0; i < wanted.size(); ++i) overlap += std::conj(waves.incident[i]) * wanted[i];
  const std::complex<double> factor = overlap / (2 * waves.incident_power(weights.driven()));
  double error = 0;
  for (std::size_t i = 0; i < wanted.size(); ++i)
    error = std::max(error, std::abs(factor * waves.incident[i] - wanted[i]));
  return error / std::ranges::max(weights.amplitudes);
}

}  // namespace

void AntennaResults::add_pass(Simulation& simulation, Diagnostics& found) {
  const Case& model = plan_.model();
  for (const int number : simulation.driven_ports()) {
    const auto sample = [&](const std::vector<double>& frequencies) {
      return curve_of(simulation.port(number), has_aperture(model.ports[number - 1]), frequencies);
    };
    curves_[number] = follow_port(model.s_parameters->frequencies, sample, ranks_);
  }
  // That pattern comes again as the array's.
  if (drives_together(model)) {
    together_ = simulation.port_waves(model.s_parameters->frequencies);
    return check_drive(found);
  }
  for (PatternFigures pattern : simulation.pattern_figures()) {
    if (simulation.driven_port() > 0) pattern.port = simulation.driven_port();
    figures_.patterns.push_back(std::move(pattern));
  }
}

void AntennaResults::check_drive(Diagnostics& found) const {
  const Case& model = plan_.model();
  std::vector<double> errors(together_.size());
  for (std::size_t f = 0; ranks_.is_root() && f < errors.size(); ++f)
    errors[f] = drive_error(together_[f], ArrayWeights(model));
  ranks_.max(errors);
  const std::optional<Breach> breach =
      breach_of(model.s_parameters->frequencies, errors, largest_drive_error);
  if (!breach) return;
  found.warn(Code{"array_drive"}, "s_parameters.together",
             fmt::format("the incident waves {} differ from the amplitudes and phases by up to {:.2g}%: {}, "
                         "or leave out `together`",
                         breach->where, 100 * breach->worst,
                         std::ranges::any_of(model.ports,
                                             [&](const Port& port) {
                                               return port.reference_shift !=
                                                      model.ports.front().reference_shift;
                                             })
                             ? "the ports are driven at their windows; give all the same `reference_shift`"
                             : "a pulse cannot hold its phase over so wide a band, or a port's cells are too "
                               "coarse; narrow the band"));
}

void AntennaResults::add_port_figures(const SParameters& parameters) {
  const Case& model = plan_.model();
  for (auto& [number, curve] : curves_) {
    PortFigures& figures = figures_.ports.emplace_back(
        PortFigures{number, model.ports[number - 1].name, drives_together(model)});
    const PortCurve own = curve;
    std::vector<std::complex<double>> reflections(parameters.frequency.size());
    for (std::size_t f = 0; f < reflections.size(); ++f)
      reflections[f] = parameters.s[(f * parameters.ports + number - 1) * parameters.ports + number - 1];
    if (curve.empty() && plan_.is_faded()) {
      figures.notes.emplace_back(
          "no figures: the reflection changes too fast between the frequencies; list more");
    } else if (curve.empty()) {
      figures.notes.emplace_back(
          "no figures: the reflection has no value, or ripples too fast to follow; lengthen the run, or keep "
          "the frequencies within the pulse's band and above any cut-off");
    } else if (figures.active || move_onto(curve, parameters.frequency, reflections)) {
      add_match(curve, figures);
    } else {
      figures.notes.emplace_back(
          "no match or band: what the other ports reflect changes too fast between the frequencies; list "
          "more");
    }
    if (!has_aperture(model.ports[number - 1])) {
      figures.resonances = resonances_of(own);
    } else if (figures.match) {
      figures.resonances = resonances_of(with_matched_loads(own, curve));
    }
  }
}

void AntennaResults::add_combinations(const std::filesystem::path& results, const SParameters& parameters) {
  const Case& model = plan_.model();
  const bool has_correlations = model.far_field && plan_.driven_ports().size() > 1;
  if (!has_array(model) && !has_correlations) return;
  const ArrayWeights weights(model);
  Hdf5File file(results, Hdf5File::Mode::update, Communicator::self());
  if (has_array(model)) {
    write_active_reflections(file, weights, model.s_parameters->frequencies,
                             drives_together(model) ? together_ : waves_of(parameters, weights));
  }
  if (model.far_field) {
    std::vector<int> driven = drives_together(model) ? weights.driven() : plan_.driven_ports();
    std::ranges::sort(driven);
    const StoredPasses passes(file, driven);
    if (has_correlations) figures_.correlations = write_correlations(file, passes);
    if (has_array(model))
      std::ranges::copy(write_array_patterns(file, weights, passes), std::back_inserter(figures_.patterns));
  }
  file.close();
}

void AntennaResults::note_missing_patterns() {
  if (!plan_.model().far_field) return;
  const std::vector<double>& frequencies = plan_.model().far_field->frequencies;
  std::vector<double> missing(frequencies.size());
  std::ranges::transform(frequencies, missing.begin(), [&](double frequency) {
    return std::ranges::count(figures_.patterns, frequency, &PatternFigures::frequency) == 0 ? 1 : 0;
  });
  if (const std::optional<Breach> breach = breach_of(frequencies, missing, 0)) {
    figures_.notes.push_back(fmt::format(
        "no figures of the pattern {}: there is no field, or the cells are too large to carry a wave",
        breach->where));
  }
}

Figures AntennaResults::conclude(const std::filesystem::path& results, const Scattering& scattering) {
  const Case& model = plan_.model();
  agree_on_root<RunError>(ranks_, [&] {
    if (model.s_parameters) {
      const SParameters parameters = drives_together(model) ? SParameters{} : scattering.parameters();
      for (const int number : plan_.driven_ports()) {
        if (plan_.is_faded() && !plan_.cell()->side_of(number - 1))
          curves_[number] = listed_curve(scattering, parameters, number - 1);
      }
      add_port_figures(parameters);
      add_combinations(results, parameters);
    }
    note_missing_patterns();
  });
  return figures_from_json(*ranks_.first(to_json(figures_)));
}

}  // namespace yeenest
