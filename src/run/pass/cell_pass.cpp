#include "src/run/pass/cell_pass.hpp"

#include "src/base/constants.hpp"
#include "src/case/cell/incidence.hpp"
#include "src/sources/current.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {
namespace {

/// No frequency is waited for over more of its periods.
constexpr double most_grazing_periods = 500;
constexpr double most_periods = 1e5;

/// Most looks end at the first few frequencies.
constexpr std::size_t frequencies_per_look = 24;

std::optional<OrderMonitor::Drive> drive_of(const Plan& plan, std::size_t port) {
  if (!plan.cell()->side_of(port)) return std::nullopt;
  return OrderMonitor::Drive{port, port_waveform(plan.model())};
}

}  // namespace

CellPass::CellPass(const Plan& plan, Stepper& stepper, int driven_port, std::vector<PortMonitor*> ports)
    : plan_(plan),
      cell_(*plan.cell()),
      ranks_(stepper.domain().ranks()),
      driven_(driven_port - 1),
      ports_(std::move(ports)),
      monitor_(stepper, cell_, plan.wavenumber(), drive_of(plan, driven_),
               plan.dft_interval(frequencies_of(plan.model()))) {
  const PlacedPort& port = *plan.placement().ports[driven_];
  if (port.has_trace()) return;
  const Vec2 sheet = cell_.sheet_current(driven_, plan.wavenumber());
  for (const int a : {0, 1}) {
    if (sheet[a] == 0) continue;
    add_travelling_current(stepper,
                           {cell_axes(cell_.normal())[a], port.cell_plane()->sheet,
                            port_waveform(plan.model()), sheet[a], port.declared().key},
                           plan.wavenumber() * azimuth_of(plan.model()));
  }
}

std::vector<double> CellPass::watched_frequencies() const {
  std::vector<double> watched =
      plan_.has_records() ? record_frequencies(plan_.model()) : std::vector<double>{};
  const std::vector<double>& band = plan_.model().s_parameters->frequencies;
  for (std::size_t f = 0; f < band.size(); ++f) {
    if (plan_.needs_frequency(f)) watched.push_back(band[f]);
  }
  return watched;
}

std::vector<Fade> CellPass::fades_at(double time) const {
  const double quiet = plan_.quiet_from();
  if (!cell_.is_faded() || time <= quiet) return {Fade{}};
  std::vector<Fade> fades;
  for (const double share : {1.0, 0.8, 0.6})
    fades.push_back({quiet + share * (time - quiet) / 4, quiet + share * (time - quiet)});
  return fades;
}

double CellPass::error_of(const std::vector<CellWaves>& faded, double frequency) const {
  const double omega = grid_omega(frequency, plan_.time_step());
  if (!cell_.propagates(driven_, plan_.wavenumber(), omega)) return 0;
  if (faded.size() == 1) return 1;
  double error = 0;
  for (std::size_t row = 0; row < cell_.rows(); ++row) {
    const std::complex<double> cosine = cell_.cosine(row, plan_.wavenumber(), omega);
    if (cosine.real() == 0 && (!has_angle(plan_.model()) || -cosine.imag() > watched_cosine)) continue;
    const auto wave = [&](int fade) { return faded[fade].outgoing[row] / faded[fade].incident[driven_]; };
    const std::complex<double> last = wave(0) - wave(1);
    const std::complex<double> earlier = wave(1) - wave(2);
    // A sharp resonance adds nearly the same each time, and all that is still to come: a geometric series.
    const double to_come = std::abs(last * earlier) / std::max(std::abs(earlier - last), 1e-300);
    const double change = std::max({std::abs(last), std::abs(last + earlier) / 2, to_come});
    error = change < 1 ? std::max(error, change) : 1;
  }
  return error;
}

std::vector<PassWaves> CellPass::measure(const std::vector<double>& frequencies, double time) {
  const std::vector<Fade> fades = fades_at(time);
  std::vector<std::vector<PortSpectra>> circuits(ports_.size());  // [port][fade]
  for (std::size_t port = 0; port < ports_.size(); ++port) {
    if (cell_.side_of(port)) continue;
    for (const Fade& fade : fades) circuits[port].push_back(ports_[port]->spectra(frequencies, fade));
  }
  std::vector<PassWaves> measured(frequencies.size());
  for (std::size_t f = 0; f < frequencies.size(); ++f) {
    std::vector<CellWaves> faded = monitor_.waves(frequencies[f], fades);
    if (!ranks_.is_root()) continue;
    measured[f].references.assign(ports_.size(), {NAN, NAN});
    measured[f].effective_indices = measured[f].references;
    for (std::size_t port = 0; port < ports_.size(); ++port) {
      for (std::size_t fade = 0; const PortSpectra& spectra : circuits[port]) {
        faded[fade].incident[port] = spectra.incident[f];
        faded[fade++].outgoing[port] = spectra.outgoing[f];
        measured[f].references[port] = spectra.reference[f];
        measured[f].effective_indices[port] = spectra.effective_index[f];
      }
    }
    measured[f].settled_to = error_of(faded, frequencies[f]);
    measured[f].waves = std::move(faded.front());
  }
  return measured;
}

std::vector<double> CellPass::errors_of(const std::vector<PassWaves>& measured) const {
  std::vector<double> errors = each_of(measured, &PassWaves::settled_to);
  ranks_.max(errors);
  return errors;
}

std::vector<PassWaves> CellPass::waves(double time) {
  const std::vector<double>& band = plan_.model().s_parameters->frequencies;
  std::vector<PassWaves> watched = measure(watched_frequencies(), time);
  std::vector<PassWaves> all(band.size());
  for (std::size_t f = band.size(); f-- > 0;) {
    if (!plan_.needs_frequency(f)) continue;
    all[f] = std::move(watched.back());
    watched.pop_back();
  }
  return all;
}

Settling CellPass::settling(double time) {
  const std::vector<double> watched = watched_frequencies();
  return {"s_parameters", "", watched, errors_of(measure(watched, time))};
}

double CellPass::worst_error(double time, double enough, const std::set<double>& ignored) {
  std::vector<double> awaited = watched_frequencies();
  std::erase_if(awaited, [&](double frequency) {
    const bool grazes =
        cell_.least_cosine(plan_.wavenumber(), grid_omega(frequency, plan_.time_step())) < grazing_cosine;
    return ignored.contains(frequency) ||
           (time - plan_.quiet_from()) * frequency > (grazes ? most_grazing_periods : most_periods);
  });
  const std::size_t looks = (awaited.size() + frequencies_per_look - 1) / frequencies_per_look;
  double worst = 0;
  for (std::size_t look = 0; look < looks && worst <= enough; ++look) {
    std::vector<double> some;
    for (std::size_t f = look; f < awaited.size(); f += looks) some.push_back(awaited[f]);
    worst = std::max(worst, std::ranges::max(errors_of(measure(some, time))));
  }
  return worst;
}

/// Three crossings, as if every cell were as slow as the slowest.
double CellPass::arrival_time() const {
  double least = 1;
  for (const double frequency : watched_frequencies()) {
    const double cosine =
        cell_.cosine(driven_, plan_.wavenumber(), grid_omega(frequency, plan_.time_step())).real();
    if (cosine > 0) least = std::min(least, std::max(cosine, grazing_cosine));
  }
  const double per_cell = 1 / (top_of_band(plan_.model()) * plan_.report().cells_per_wavelength.value_or(1));
  return plan_.quiet_from() +
         3 * plan_.scene().hierarchy().interior(0).size(cell_.normal()) * per_cell / least;
}

}  // namespace yeenest
