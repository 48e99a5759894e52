#include "src/scheme/absorber/reflection.hpp"

#include "src/base/constants.hpp"

namespace yeenest {

WallResponse::WallResponse(const AbsorberProfile& profile, int cells, double cell_size, double time_step,
                           double frequency)
    : cell_size_(cell_size), wavenumber_(2 * pi * frequency / c0 * cell_size), layers_(1) {
  const double omega = 2 * pi * frequency;
  for (int half_cells = 1; half_cells < 2 * cells; ++half_cells) {
    const double depth = half_cells / (2.0 * cells);
    const auto [decay, drive] = profile.recursion(depth, cell_size, time_step);
    layers_.push_back({profile.kappa(depth) / (1.0 + drive / (1.0 - std::polar(decay, -omega * time_step))),
                       {1, -profile.loss_rate(depth, cell_size) / omega}});
  }
}

std::array<std::complex<double>, 2> WallResponse::reflections(Complex gamma) const {
  const Complex square = gamma * gamma;
  const auto own_square = [&](const Layer& layer) {
    return square + wavenumber_ * wavenumber_ * (1.0 - layer.loss);
  };
  const Complex admittance = gamma * std::sqrt(1.0 + square / 4.0);
  std::array<Complex, 2> found;
  for (const bool is_tm : {false, true}) {
    Complex impedance = 0;  // pec lies behind
    for (std::size_t end = layers_.size(); end > 0; end -= 2) {
      const Layer& cell = layers_[end - 1];
      const Layer& node = layers_[end - 2];
      const Complex series = cell.stretch * (is_tm ? own_square(cell) / square : cell.loss);
      const Complex shunt = node.stretch * (is_tm ? node.loss * square : own_square(node));
      impedance = 1.0 / (1.0 / (impedance + series) + (end == 2 ? shunt / 2.0 : shunt));
    }
    found[is_tm ? 1 : 0] = (impedance * admittance - 1.0) / (impedance * admittance + 1.0);
  }
  return found;
}

double WallResponse::reflection() const { return std::abs(reflections({0, wavenumber_})[0]); }

double WallResponse::echo(double wavenumber_along, double distance) const {
  const Complex gamma =
      std::sqrt(Complex(std::pow(wavenumber_along * cell_size_, 2) - wavenumber_ * wavenumber_));
  if (gamma == 0.0) return 1;
  const auto [te, tm] = reflections(gamma);
  return std::max(std::abs(te), std::abs(tm)) * std::exp(-2 * gamma.real() * distance / cell_size_);
}

std::array<double, 2> WallResponse::power_errors(double distance) const {
  const double cells = distance / cell_size_;
  std::array<double, 2> errors{};
  // `cosine` is that of the angle of incidence, and is imaginary for an evanescent wave.
  const auto add = [&](Complex cosine, Complex width) {
    const Complex gamma = Complex(0, wavenumber_) * cosine;
    const auto [te, tm] = reflections(gamma);
    const Complex weight = width * std::exp(-2.0 * gamma * cells);
    errors[0] -= 1.5 * (weight * (1.0 - cosine * cosine) * tm).real();
    errors[1] += 0.75 * (weight * (te + cosine * cosine * tm)).real();
  };
  const int angles = 16 + static_cast<int>(std::min(4 * wavenumber_ * cells, 1000.0));
  for (int i = 0; i < angles; ++i) add((i + 0.5) / angles, 1.0 / angles);
  constexpr double log_step = 0.12;
  for (int i = 0; i < 100; ++i) {
    const double rate = std::min(2.0, 12 / cells) / wavenumber_ * std::exp(-log_step * i);
    add({0, -rate}, {0, rate * log_step});
  }
  return errors;
}

}  // namespace yeenest
