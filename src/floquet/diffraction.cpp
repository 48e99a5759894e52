#include "src/floquet/diffraction.hpp"

#include <algorithm>
#include <tuple>

#include "src/base/constants.hpp"

namespace yeenest {
namespace {

constexpr int fixed_point_rounds = 40;

double length(const Vec2& v) { return std::hypot(v[0], v[1]); }
double along(const Vec2& v, const Vec2& unit) { return v[0] * unit[0] + v[1] * unit[1]; }
double athwart(const Vec2& v, const Vec2& unit) { return v[1] * unit[0] - v[0] * unit[1]; }

}  // namespace

double grid_omega(double frequency, double time_step) {
  return 2 / time_step * std::sin(pi * frequency * time_step);
}

Vec2 Diffraction::wavevector(const Order& order, double k) const {
  return {k * azimuth_[0] + 2 * pi * order[0] / axes_[0].period,
          k * azimuth_[1] + 2 * pi * order[1] / axes_[1].period};
}

Vec2 Diffraction::on_grid(const Order& order, double k) const {
  Vec2 result = wavevector(order, k);
  for (const int a : {0, 1})
    result[a] = 2 / axes_[a].cell_size * std::sin(result[a] * axes_[a].cell_size / 2);
  return result;
}

/// Held off zero, where a cell is half a wave wide.
double Diffraction::grid_share(const Order& order, double k) const {
  const double exact = length(wavevector(order, k));
  return exact > 0 ? std::max(length(on_grid(order, k)) / exact, 2 / pi) : 1;
}

std::complex<double> Diffraction::cosine(const Order& order, double k, double medium) const {
  constexpr double least = 1e-6;  // admittances are divided by it
  const double square = 1 - std::pow(length(on_grid(order, k)) / medium, 2);
  const double size = std::max(least, std::sqrt(std::abs(square)));
  return square > 0 ? std::complex(size, 0.0) : std::complex(0.0, -size);
}

std::array<Vec2, 2> Diffraction::polarizations(const Order& order, double k) const {
  Vec2 tm = on_grid(order, k);
  const Vec2 shift = wavevector(order, 0);
  double size = length(tm);
  if (size <= 1e-9 * (length(shift) + std::abs(k))) {
    tm = azimuth_;
    size = 1;
  }
  if (std::abs(athwart(shift, azimuth_)) <= 1e-9 * length(shift) && along(tm, azimuth_) < 0) size = -size;
  return {{{-tm[1] / size, tm[0] / size}, {tm[0] / size, tm[1] / size}}};
}

double Diffraction::wavenumber_at(double sine, double medium) const {
  double k = sine * medium;
  for (int round = 0; round < fixed_point_rounds; ++round) k = sine * medium / grid_share({}, k);
  return k;
}

std::vector<Cutoff> Diffraction::cutoffs(const Order& order, double medium) const {
  const Vec2 shift = wavevector(order, 0);
  std::vector<Cutoff> found;
  for (const int sense : {-1, 1}) {
    double k = -along(shift, azimuth_);
    for (int round = 0; round < fixed_point_rounds; ++round) {
      const double square =
          std::pow(medium / grid_share(order, k), 2) - std::pow(athwart(shift, azimuth_), 2);
      if (square <= 0) return {};
      k = sense * std::sqrt(square) - along(shift, azimuth_);
    }
    found.push_back({k, sense});
  }
  return found;
}

std::vector<Order> Diffraction::orders(double least, double most, double medium) const {
  const double reach = medium * pi / 2 + std::max(std::abs(least), std::abs(most));
  Order highest{};
  for (const int a : {0, 1}) {
    highest[a] = static_cast<int>(
        std::min(static_cast<double>(axes_[a].highest_order), reach * axes_[a].period / (2 * pi)));
  }
  std::vector<Order> found;
  for (int m = -highest[0]; m <= highest[0]; ++m) {
    for (int n = -highest[1]; n <= highest[1]; ++n) {
      const Order order{m, n};
      const double nearest = std::clamp(-along(wavevector(order, 0), azimuth_), least, most);
      if (order == Order{} || length(wavevector(order, nearest)) * grid_share(order, nearest) < medium)
        found.push_back(order);
    }
  }
  std::ranges::sort(found, {}, [](const Order& order) {
    return std::tuple{order[0] * order[0] + order[1] * order[1], std::abs(order[1]), order};
  });
  return found;
}

}  // namespace yeenest
