#include "src/resonances/matrix_pencil.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/SVD>

#include "src/base/constants.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;
using Matrix = Eigen::MatrixXcd;
using Eigen::Index;

/// Shifts a band to zero, and keeps as few samples as it needs. A finite filter that lies wholly within the
/// traces scales each term, and leaves its pole as it is.
class BandFilter {
 public:
  BandFilter(std::size_t samples, const PencilSettings& settings)
      : centre_(pi * (settings.low + settings.high)),
        taps_(static_cast<std::size_t>(settings.filter_share * static_cast<double>(samples))) {
    // A sinc under the window exp(beta sqrt(1 - x²)). From beta / (pi length) beyond the band, it passes
    // about exp(-beta).
    constexpr double beta = 18;
    const double width = settings.high - settings.low;
    const auto length = static_cast<double>(taps_.size());
    double sum = 0;
    for (std::size_t k = 0; k < taps_.size(); ++k) {
      const double offset = static_cast<double>(k) - (length - 1) / 2;
      const double x = 2 * offset / length;
      const double turn = pi * width * offset;
      const double tap = std::exp(beta * std::sqrt(1 - x * x)) * (turn == 0 ? 1 : std::sin(turn) / turn);
      taps_[k] = tap * std::polar(1.0, -centre_ * static_cast<double>(k));
      sum += tap;
    }
    for (Complex& tap : taps_) tap /= sum;
    stride_ = static_cast<std::size_t>(
        std::max(1.0, 1 / (settings.oversampling * (width + 2 * beta / (pi * length)))));
  }

  /// As [time, signal].
  Matrix applied_to(const Traces& traces) const {
    Matrix filtered(static_cast<Index>((traces.samples() - taps_.size()) / stride_ + 1),
                    static_cast<Index>(traces.signals));
    for (Index row = 0; row < filtered.rows(); ++row) {
      const std::size_t first = row * stride_;
      std::vector<Complex> sums(traces.signals);
      const double* value = &traces.values[first * traces.signals];
      for (const Complex& tap : taps_) {
        for (Complex& sum : sums) sum += tap * *value++;
      }
      for (Index signal = 0; signal < filtered.cols(); ++signal)
        filtered(row, signal) = sums[signal] * std::polar(1.0, -centre_ * static_cast<double>(first));
    }
    return filtered;
  }

  /// Of a term whose filtered samples grow by this ratio.
  Complex pole_of(Complex ratio) const {
    return std::log(ratio) / static_cast<double>(stride_) + Complex(0, centre_);
  }

  double gain_at(Complex pole) const {
    const Complex ratio = std::exp(pole);
    Complex sum = 0;
    for (std::size_t k = taps_.size(); k-- > 0;) sum = sum * ratio + taps_[k];
    return std::abs(sum);
  }

 private:
  double centre_;  // in radians a sample
  std::vector<Complex> taps_;
  std::size_t stride_ = 1;
};

/// Stretches of a sum of terms z^n span the same space as the vectors (1, z, z², ...). So a basis U of that
/// space obeys U[1:] = U[:-1] Z, and the eigenvalues of Z are the z.
Eigen::VectorXcd ratios_in(const Matrix& signals, double noise) {
  // More signals give more columns, so the stretches can be longer and tell more terms apart.
  const Index length = signals.cols() == 1 ? signals.rows() / 2 + 1 : 2 * signals.rows() / 3;
  const Index shifts = signals.rows() - length + 1;
  Matrix hankel(length, shifts * signals.cols());
  for (Index column = 0; column < hankel.cols(); ++column)
    hankel.col(column) = signals.col(column / shifts).segment(column % shifts, length);
  const Eigen::JacobiSVD<Matrix> svd(hankel, Eigen::ComputeThinU);
  const double least = noise * std::sqrt(static_cast<double>(length * shifts));
  const Index order = std::min((svd.singularValues().array() > least).count(), length - 2);
  if (order <= 0) return {};
  const Matrix earlier = svd.matrixU().topLeftCorner(length - 1, order);
  const Matrix later = svd.matrixU().bottomLeftCorner(length - 1, order);
  const Matrix shift = earlier.colPivHouseholderQr().solve(later);
  return Eigen::ComplexEigenSolver<Matrix>(shift, false).eigenvalues();
}

/// Columns of z^n with a norm of 1. Those that grow are filled from their end, lest they overflow.
Matrix powers_of(const Eigen::VectorXcd& ratios, Index rows) {
  Matrix powers(rows, ratios.size());
  for (Index term = 0; term < ratios.size(); ++term) {
    const bool grows = std::abs(ratios[term]) > 1;
    Complex power = 1;
    for (Index n = 0; n < rows; ++n) {
      powers(grows ? rows - 1 - n : n, term) = power;
      power *= grows ? 1.0 / ratios[term] : ratios[term];
    }
    powers.col(term).normalize();
  }
  return powers;
}

}  // namespace

std::vector<DampedSinusoid> matrix_pencil(const Traces& traces, const PencilSettings& settings) {
  const BandFilter filter(traces.samples(), settings);
  const Matrix signals = filter.applied_to(traces);
  const Eigen::VectorXcd ratios = ratios_in(signals, settings.noise);
  if (ratios.size() == 0) return {};
  const Matrix powers = powers_of(ratios, signals.rows());
  const Matrix weights = powers.colPivHouseholderQr().solve(signals);
  std::vector<DampedSinusoid> terms;
  for (Index index = 0; index < ratios.size(); ++index) {
    DampedSinusoid term{filter.pole_of(ratios[index]), {}};
    const double gain = filter.gain_at(term.pole);
    if (!std::isnormal(gain)) continue;
    // The band holds half of a real term; the other half is at minus its frequency.
    for (Index signal = 0; signal < signals.cols(); ++signal) {
      const double weight = std::abs(weights(index, signal));
      term.amplitudes.push_back(2 * weight * std::abs(powers(0, index)) / gain);
      term.strength = std::max(term.strength, weight * std::sqrt(2 / static_cast<double>(signals.rows())));
    }
    terms.push_back(std::move(term));
  }
  return terms;
}

}  // namespace yeenest
