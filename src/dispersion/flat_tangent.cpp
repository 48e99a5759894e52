#include "src/dispersion/flat_tangent.hpp"

#include "src/base/constants.hpp"
#include "src/base/nonnegative_least_squares.hpp"
#include "src/dispersion/fit_errors.hpp"

namespace yeenest {
namespace {

constexpr int intervals = 120;
constexpr int most_poles = 16;

double frequency_in(const FrequencyRange& band, int index) {
  return band[0] * std::pow(band[1] / band[0], static_cast<double>(index) / intervals);
}

/// With g = 1 / (1 + i f / corner) for each pole, and strengths d, the tangent t holds at f if
///
///     sum of d (-Im g(f) / t - Re g(f) + Re g(frequency)) = permittivity
Material with_corners(const std::vector<double>& corners, double permittivity, double tangent,
                      double frequency, const FrequencyRange& band) {
  const auto response = [](double f, double corner) { return 1.0 / std::complex(1.0, f / corner); };
  Eigen::MatrixXd matrix(intervals + 1, corners.size());
  for (int row = 0; row <= intervals; ++row) {
    for (Eigen::Index column = 0; const double corner : corners) {
      const std::complex<double> g = response(frequency_in(band, row), corner);
      matrix(row, column++) = -g.imag() / tangent - g.real() + response(frequency, corner).real();
    }
  }
  const Eigen::VectorXd strengths = nonnegative_least_squares(
      matrix, Eigen::VectorXd::Constant(intervals + 1, permittivity), corners.size());
  Material material;
  double rest = permittivity;
  for (Eigen::Index column = 0; const double corner : corners) {
    const double strength = strengths[column++];
    if (strength > 0) material.debye.push_back({strength, 1 / (2 * pi * corner)});
    rest -= strength * response(frequency, corner).real();
  }
  material.permittivity.fill(rest);
  return material;
}

}  // namespace

Material fit_flat_tangent(double permittivity, double tangent, double frequency, const FrequencyRange& band,
                          double tolerance) {
  Material best{.permittivity = {permittivity, permittivity, permittivity}};
  double least = tangent > 0 ? HUGE_VAL : 0;
  const double middle = std::sqrt(band[0] * band[1]);
  for (int poles = 1; poles <= most_poles && least > tolerance; ++poles) {
    // The corners are evenly spread in the logarithm, and the outer ones lie about the ends of the band.
    for (int trial = -4; trial <= 12; ++trial) {
      const double span = std::max(std::log(band[1] / band[0]) + 0.25 * trial, 0.5);
      std::vector<double> corners(poles);
      for (int i = 0; i < poles; ++i)
        corners[i] = middle * std::exp(span * (i - (poles - 1) / 2.0) / std::max(poles - 1, 1));
      const Material material = with_corners(corners, permittivity, tangent, frequency, band);
      if (const double error = tangent_error(material, tangent, band); error < least)
        std::tie(best, least) = std::pair(material, error);
    }
  }
  return best;
}

double tangent_error(const Material& material, double tangent, const FrequencyRange& band) {
  double error = 0;
  for (int i = 0; i <= intervals && tangent > 0; ++i) {
    const std::complex<double> permittivity = permittivity_at(material, frequency_in(band, i));
    error = std::max(error, std::abs(-permittivity.imag() / permittivity.real() / tangent - 1));
  }
  return error;
}

}  // namespace yeenest
