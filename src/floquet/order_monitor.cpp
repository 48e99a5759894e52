#include "src/floquet/order_monitor.hpp"

#include "src/base/constants.hpp"
#include "src/sources/current.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;

/// In a checkpoint: a row for each signal, and the one list that earlier releases wrote. Both begin with the
/// spacing of the samples, so that they are never empty.
constexpr const char* rows_name = "order_traces";
constexpr const char* whole_name = "orders";

/// Nearer to its cut-off an order's two waves cannot be told apart, and all of it is taken to leave.
constexpr double least_split_cosine = 0.05;

/// The transmission line that the grid behind a plane is to one wave.
struct Line {
  Complex half_cell;   ///< the admittance of the half cell behind the plane
  Complex admittance;  ///< I / V of a travelling wave at the plane
};

Line line_of(const PortPlane& plane, bool is_te, Complex cosine, double omega) {
  const double medium = omega * plane.slowness();
  const double head_on = std::sqrt(plane.permittivity / plane.permeability);
  const Complex admittance = is_te ? head_on * cosine : head_on / cosine;
  const Complex half_phase = medium * cosine * plane.cell_size / 2.0;
  return {Complex(0, 1) * half_phase * admittance,
          admittance * std::sqrt(std::max(1e-12, 1 - (half_phase * half_phase).real()))};
}

Waveform in_quadrature(Waveform waveform) {
  waveform.phase += quadrature_degrees;
  return waveform;
}

}  // namespace

OrderMonitor::Drive::Drive(std::size_t index, const Waveform& waveform)
    : port(index), pulse(waveform), quadrature(in_quadrature(waveform)) {}

OrderMonitor::OrderMonitor(Stepper& stepper, const UnitCell& cell, double k, std::optional<Drive> drive,
                           std::int64_t interval)
    : cell_(cell),
      k_(k),
      drive_(std::move(drive)),
      interval_(interval),
      time_step_(stepper.time_step()),
      ranks_(stepper.domain().ranks()),
      is_complex_(stepper.quadrature() != nullptr),
      projection_(stepper, cell, k),
      first_signal_(signals() * ranks_.rank() / ranks_.size()),
      own_signals_(signals() * (ranks_.rank() + 1) / ranks_.size() - first_signal_) {}

std::size_t OrderMonitor::signals() const {
  return cell_.waves().size() / 2 * OrderProjection::signals_per_order + 1;
}

void OrderMonitor::sample_whole(std::int64_t step) {
  std::vector<Complex> values = projection_.coefficients();
  Complex& pulse = values.emplace_back();
  if (drive_) {
    const double time = sample_time(Field::magnetic, step, time_step_);
    pulse = drive_->pulse(time);
    if (is_complex_) pulse = 0.5 * Complex(pulse.real(), drive_->quadrature(time));
  }
  for (const Complex value : std::span(values).subspan(first_signal_, own_signals_))
    traces_.insert(traces_.end(), {value.real(), value.imag()});
}

void OrderMonitor::archive(Archive& archive, const std::string& /*name*/, std::int64_t step) {
  if (archive.is_restoring() && !archive.lacks(whole_name)) return restore_whole(archive);
  if (archive.is_restoring()) is_whole_ = cell_.is_faded() || !archive.lacks(rows_name);
  if (!is_whole_) return;
  const std::size_t samples = step / interval_;
  traces_.resize(2 * samples * own_signals_);
  std::vector<SiteKey> keys(own_signals_);
  for (std::size_t own = 0; own < keys.size(); ++own)
    keys[own].site[0] = static_cast<int>(first_signal_ + own);
  auto spacing = static_cast<double>(interval_);
  archive.keyed(rows_name, keys, 1 + 2 * samples, [&](std::size_t own, std::size_t column) -> double& {
    return column == 0 ? spacing : traces_[2 * ((column - 1) / 2 * own_signals_ + own) + (column - 1) % 2];
  });
}

void OrderMonitor::restore_whole(Archive& archive) {
  std::vector<double> whole;
  archive.shared(whole_name, whole);
  traces_.clear();
  for (std::size_t at = 1; at + 2 * signals() <= whole.size(); at += 2 * signals())
    std::ranges::copy(std::span(whole).subspan(at + 2 * first_signal_, 2 * own_signals_),
                      std::back_inserter(traces_));
}

/// All at the times of E.
std::vector<std::vector<Complex>> OrderMonitor::spectra(double frequency, std::span<const Fade> fades) const {
  const std::size_t count = own_signals_;
  const double spacing = static_cast<double>(interval_) * time_step_;
  std::vector<std::vector<Complex>> sums(fades.size(), std::vector<Complex>(signals()));
  for (std::size_t sample = 0; count > 0 && sample < traces_.size() / (2 * count); ++sample) {
    const double time = static_cast<double>(sample + 1) * spacing;
    const Complex phasor = std::polar(spacing, -2 * pi * frequency * time);
    for (std::size_t fade = 0; fade < fades.size(); ++fade) {
      const Complex weight = fades[fade](time) * phasor;
      if (weight == 0.0) continue;
      const double* value = &traces_[2 * count * sample];
      for (Complex& sum : std::span(sums[fade]).subspan(first_signal_, count)) {
        sum += Complex(weight.real() * value[0] - weight.imag() * value[1],
                       weight.real() * value[1] + weight.imag() * value[0]);
        value += 2;
      }
    }
  }
  // All ranks but one add zero.
  for (std::vector<Complex>& faded : sums)
    ranks_.sum({reinterpret_cast<double*>(faded.data()), 2 * faded.size()});
  return sums;
}

/// I at the plane is H behind it, less what the half cell and the sheet take. Then the waves are
/// (V Y ± I) / (2 sqrt(Y)).
CellWaves OrderMonitor::waves_of(double frequency, const std::vector<Complex>& spectrum) const {
  const double omega = grid_omega(frequency, time_step_);
  const Complex half_step = std::polar(1.0, pi * frequency * time_step_);
  CellWaves found{std::vector<Complex>(cell_.rows()), std::vector<Complex>(cell_.rows())};
  for (std::size_t index = 0; index < cell_.waves().size(); ++index) {
    const OrderWave& wave = cell_.waves()[index];
    const Vec2 unit = cell_.diffraction().polarizations(cell_.orders()[wave.order], k_)[wave.polarization];
    const Complex* signal = &spectrum[index / 2 * OrderProjection::signals_per_order];
    const Complex cosine = cell_.cosine(wave, k_, omega);
    const bool is_te = wave.polarization == 0;
    const Line line = line_of(cell_.plane_of(wave.side), is_te, cosine, omega);
    const Complex voltage = unit[0] * signal[0] + unit[1] * signal[1];
    Complex current = half_step * (unit[0] * signal[2] + unit[1] * signal[3]) - line.half_cell * voltage;
    if (drive_ && wave.order == 0 && cell_.side_of(drive_->port) == wave.side) {
      const Vec2 sheet = cell_.sheet_current(drive_->port, k_);
      current -= half_step * spectrum.back() * (unit[0] * sheet[0] + unit[1] * sheet[1]);
    }
    const Complex root = std::sqrt(line.admittance);
    const Complex by_voltage = std::sqrt(cell_.area()) * voltage * root;
    const Complex by_current = std::sqrt(cell_.area()) * current / root;
    const std::size_t row = cell_.ports() + index;
    if (wave.order > 0 && std::abs(cosine) < least_split_cosine) {
      found.outgoing[row] = is_te ? by_voltage : -by_current;
    } else {
      found.incident[row] = (by_voltage + by_current) / 2.0;
      found.outgoing[row] = (by_voltage - by_current) / 2.0;
    }
  }
  for (std::size_t port = 0; port < cell_.ports(); ++port) {
    const std::optional<OrderWave> wave = cell_.wave_of(port);
    if (!wave) continue;
    const auto [te, tm] = cell_.shares_of(port, 0, k_);
    const std::size_t row = cell_.row_of(*wave);
    found.incident[port] = te * found.incident[row] + tm * found.incident[row + 1];
    found.outgoing[port] = te * found.outgoing[row] + tm * found.outgoing[row + 1];
  }
  return found;
}

std::vector<CellWaves> OrderMonitor::waves(double frequency, std::span<const Fade> fades) const {
  std::vector<CellWaves> found;
  for (const std::vector<Complex>& spectrum : spectra(frequency, fades)) {
    if (ranks_.is_root()) found.push_back(waves_of(frequency, spectrum));
  }
  return found;
}

}  // namespace yeenest
