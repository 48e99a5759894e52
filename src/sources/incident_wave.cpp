#include "src/sources/incident_wave.hpp"

#include <span>

#include "decomposition/index_box.hpp"
#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

/// What the grid's differences make of a wave vector.
Vec3 grid_wave_vector(const Vec3& wave_vector, const Vec3& cell_size) {
  Vec3 seen{};
  for (const int a : axes) seen[a] = 2 / cell_size[a] * std::sin(wave_vector[a] * cell_size[a] / 2);
  return seen;
}

/// Solves |K(k)| = target by bisection; none above the grid's cut-off.
std::optional<double> wavenumber_for(double target, const Vec3& direction, const Vec3& cell_size) {
  double low = 0;
  double high = HUGE_VAL;
  for (const int a : axes)
    high = direction[a] == 0 ? high : std::min(high, pi / std::abs(direction[a] * cell_size[a]));
  if (norm(grid_wave_vector(high * direction, cell_size)) < target) return std::nullopt;
  for (int pass = 0; pass < 70; ++pass) {
    const double middle = (low + high) / 2;
    (norm(grid_wave_vector(middle * direction, cell_size)) < target ? low : high) = middle;
  }
  return low;
}

Vec3 unit(const Vec3& vector) { return 1 / norm(vector) * vector; }

/// When that moment of the pulse has passed. The grid slows the top of the band, so it is given half as long
/// again to cross.
double time_past(double moment, double depth) { return 1.1 * moment + 1.5 * depth / c0; }

}  // namespace

double IncidentWave::end_time(const PlaneWave& wave, double depth) {
  return time_past(Pulse(wave.waveform).end(), depth);
}

IncidentWave::IncidentWave(const PlaneWave& wave, const Vec3& cell_size, double time_step, double margin,
                           double depth)
    : direction_(unit(wave.propagation)), end_time_(end_time(wave, depth)), margin_(margin) {
  const Pulse pulse(wave.waveform);
  spacing_ = c0 / pulse.band().top / 48;
  peak_ = std::abs(wave.amplitude) * pulse.peak();
  points_ = static_cast<std::size_t>(depth / spacing_) + 4;
  const auto add = [&](double frequency, const auto& amplitude) {
    const auto wavenumber =
        wavenumber_for(2 / (c0 * time_step) * std::sin(pi * frequency * time_step), direction_, cell_size);
    if (!wavenumber) return;
    const Vec3 normal = unit(grid_wave_vector(*wavenumber * direction_, cell_size));
    const Vec3 electric = unit(wave.polarization - dot(wave.polarization, normal) * normal);
    harmonics_.push_back(
        {2 * pi * frequency, *wavenumber, amplitude(), {electric, 1 / eta0 * cross(normal, electric)}});
  };
  // Until it is steady, a sine is a burst whose fall has not yet come.
  const bool is_sine = std::isinf(end_time_);
  if (is_sine) steady_from_ = time_past(pulse.steady_from(), depth);
  const double falls_at = steady_from_ + depth / c0;
  // The sum repeats, with its sign reversed, after a period in which the pulse comes and goes.
  const double period = 1.5 * (is_sine ? falls_at + steady_from_ : end_time_);
  for (int index = 0; (index + 0.5) / period < std::min(pulse.highest_frequency(), 0.5 / time_step);
       ++index) {
    const double frequency = (index + 0.5) / period;
    if (std::abs(pulse.shape(frequency)) < 1e-9 && !is_sine) continue;
    add(frequency, [&] { return 2 / period * wave.amplitude * pulse.spectrum(frequency, falls_at); });
  }
  transient_harmonics_ = harmonics_.size();
  if (is_sine) add(wave.waveform.frequency, [&] { return wave.amplitude * pulse.phasor(); });
  phases_.resize(points_);
  for (auto& table : tables_) table.resize(3 * points_);
}

double IncidentWave::remnant() const {
  double largest = 0;
  for (const double time : {0.0, end_time_}) {
    for (std::size_t point = 0; std::isfinite(time) && point < points_; ++point) {
      const double distance = static_cast<double>(point) * spacing_;
      double field = 0;
      for (const Harmonic& h : std::span(harmonics_).first(transient_harmonics_))
        field += (h.amplitude * std::polar(1.0, h.angular_frequency * time - h.wavenumber * distance)).real();
      largest = std::max(largest, std::abs(field));
    }
  }
  return peak_ > 0 ? largest / peak_ : 0;
}

IncidentWave::Tap IncidentWave::tap(int component, double distance) {
  // Point i is at the distance (i - 1) spacing - margin.
  distance += margin_;
  const auto first = static_cast<std::size_t>(distance / spacing_);
  const double x = distance / spacing_ - static_cast<double>(first);
  for (std::size_t point = first; point < first + 4; ++point) {
    for (std::size_t h = phases_.at(point).size(); h < harmonics_.size(); ++h) {
      phases_[point].push_back(std::polar(
          1.0, -harmonics_[h].wavenumber * ((static_cast<double>(point) - 1) * spacing_ - margin_)));
    }
  }
  return {component * points_ + first,
          {-x * (x - 1) * (x - 2) / 6, (x + 1) * (x - 1) * (x - 2) / 2, -(x + 1) * x * (x - 2) / 2,
           (x + 1) * x * (x - 1) / 6}};
}

void IncidentWave::tabulate(Field field, double time) {
  const std::size_t first = time < steady_from_ ? 0 : transient_harmonics_;
  const std::size_t end = time < steady_from_ ? transient_harmonics_ : harmonics_.size();
  std::vector<std::complex<double>> now(end);
  for (std::size_t h = first; h < end; ++h)
    now[h] = harmonics_[h].amplitude * std::polar(1.0, harmonics_[h].angular_frequency * time);
  const int which = static_cast<int>(field);
  for (std::size_t point = 0; point < points_; ++point) {
    Vec3 sum{};
    for (std::size_t h = first; h < std::min(end, phases_[point].size()); ++h) {
      const std::complex<double> phase = phases_[point][h];
      sum = sum +
            (now[h].real() * phase.real() - now[h].imag() * phase.imag()) * harmonics_[h].polarization[which];
    }
    for (const int c : axes) tables_[which][c * points_ + point] = sum[c];
  }
}

double IncidentWave::value(Field field, const Tap& tap) const {
  const double* table = &tables_[static_cast<int>(field)][tap.first];
  return tap.weights[0] * table[0] + tap.weights[1] * table[1] + tap.weights[2] * table[2] +
         tap.weights[3] * table[3];
}

}  // namespace yeenest
