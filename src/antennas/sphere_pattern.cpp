#include "src/antennas/sphere_pattern.hpp"

#include <utility>

namespace yeenest {
namespace {

/// The weight of a sample that lies `offset` degrees away, among 2 n around a circle.
double periodic_sinc(double offset, int n) {
  const double x = std::remainder(offset, 360) * degree;
  return std::abs(x) < 1e-12 ? 1 : std::sin(n * x) / (2 * n * std::tan(x / 2));
}

void add(FarVector& sum, double weight, const FarVector& term) {
  sum.theta += weight * term.theta;
  sum.phi += weight * term.phi;
}

/// A meridian goes on over the pole as the opposite one, on which both unit vectors are reversed.
std::vector<FarVector> ring_at(const SpherePattern& pattern, double theta) {
  const int n = pattern.rings;
  std::vector<FarVector> ring(pattern.columns());
  for (int index = 0; index < n; ++index) {
    const double near = periodic_sinc(theta - pattern.theta_of(index), n);
    const double far = -periodic_sinc(theta + pattern.theta_of(index), n);
    const FarVector* samples = &pattern.samples[index * ring.size()];
    for (int column = 0; column < n; ++column) {
      add(ring[column], near, samples[column]);
      add(ring[column], far, samples[column + n]);
      add(ring[column + n], near, samples[column + n]);
      add(ring[column + n], far, samples[column]);
    }
  }
  return ring;
}

/// The cosine and the weight of one of Gauss's n nodes, by Newton's method on Legendre's polynomial.
std::array<double, 2> gauss_node(int index, int n) {
  double x = std::cos(pi * (index + 0.75) / (n + 0.5));
  double slope = 0;
  for (int iteration = 0; iteration < 6; ++iteration) {
    double lower = 1;
    double value = x;
    for (int l = 2; l <= n; ++l)
      lower = std::exchange(value, ((2 * l - 1) * x * value - (l - 1) * lower) / l);
    slope = n * (x * value - lower) / (x * x - 1);
    x -= value / slope;
  }
  return {x, 2 / ((1 - x * x) * slope * slope)};
}

}  // namespace

// Past k R the harmonics fall as a Bessel function does past its order, over a range that grows as the cube
// root.
int SpherePattern::rings_for(double size) {
  return static_cast<int>(std::ceil(size + 5 * std::cbrt(size))) + 4;
}

FarVector SpherePattern::at(double theta, double phi) const {
  FarVector sum;
  for (int column = 0; const FarVector& sample : ring_at(*this, theta))
    add(sum, periodic_sinc(phi - phi_of(column++), rings), sample);
  return sum;
}

SpherePattern SpherePattern::refined() const {
  SpherePattern fine{2 * rings, {}};
  std::vector<double> weights(columns());
  for (int column = 0; column < columns(); ++column)
    weights[column] = periodic_sinc(fine.phi_of(1) - phi_of(column), rings);
  for (int index = 0; index < fine.rings; ++index) {
    std::vector<FarVector> ring = ring_at(*this, fine.theta_of(index));
    ring.resize(2 * weights.size());
    std::copy_n(ring.begin(), columns(), ring.begin() + columns());
    for (int column = 0; column < columns(); ++column) {
      FarVector between;
      for (int other = 0; other < columns(); ++other) add(between, weights[other], ring[column + other]);
      fine.samples.insert(fine.samples.end(), {ring[column], between});
    }
  }
  return fine;
}

std::vector<std::complex<double>> SpherePattern::quadrature_terms() const {
  std::vector<std::complex<double>> terms;
  terms.reserve(2 * samples.size());
  for (int index = 0; index < rings; ++index) {
    const auto [cosine, weight] = gauss_node(index, rings);
    const double root = std::sqrt(weight * pi / rings);
    for (const FarVector& sample : ring_at(*this, std::acos(cosine) / degree))
      terms.insert(terms.end(), {root * sample.theta, root * sample.phi});
  }
  return terms;
}

}  // namespace yeenest
