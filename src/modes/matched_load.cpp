#include "src/modes/matched_load.hpp"

#include "src/base/nonnegative_least_squares.hpp"

namespace yeenest {
namespace {

constexpr double wanted_reflection = 1e-3;
constexpr std::size_t most_branches = 24;

/// Branches of 1 ohm, for angular frequencies. A guide's admittance has a branch point at its cut-off, so
/// resonators crowd there. None dies away slower than `least_rate`.
std::vector<BranchKind> candidates(double low, double high, double cutoff, double least_rate) {
  std::vector<BranchKind> branches{{.resistance = 1}};
  for (double pole = 8 * high; pole > (cutoff > 0 ? least_rate : std::max(low / 8, high / 25)); pole /= 2) {
    branches.push_back({.inductance = 1 / pole, .resistance = 1});
    branches.push_back({.resistance = 1, .elastance = pole});
  }
  for (double rate = least_rate; cutoff > 0 && rate < 2 * high; rate *= 2) {
    for (const double offset : {-16.0, -8.0, -4.0, -2.0, -1.0, -0.5, 0.0, 0.5, 1.0, 2.0, 4.0}) {
      const double centre = cutoff + offset * rate;
      if (centre > 0) branches.push_back({1 / (2 * rate), 1, centre * centre / (2 * rate)});
    }
  }
  return branches;
}

struct Sample {
  Harmonic harmonic;
  Complex admittance;
};

struct Fit {
  std::vector<BranchKind> branches;
  double reflection = HUGE_VAL;
};

/// The samples `outside` the band count by `weight`.
Fit fit(const std::vector<BranchKind>& offered, const std::vector<Sample>& inside,
        const std::vector<Sample>& outside, double weight) {
  const auto rows = 2 * std::ssize(inside);
  Eigen::MatrixXd matrix(rows + 2 * std::ssize(outside), offered.size());
  Eigen::VectorXd wanted(matrix.rows());
  Eigen::Index row = 0;
  for (const auto& [samples, scale] : {std::pair{&inside, 1.0}, {&outside, weight}}) {
    for (const auto& [harmonic, admittance] : *samples) {
      for (Eigen::Index column = 0; const BranchKind& branch : offered) {
        const Complex share = scale * harmonic.admittance(branch) / admittance;
        matrix.block<2, 1>(row, column++) << share.real(), share.imag();
      }
      wanted.segment<2>(row) << scale, 0;
      row += 2;
    }
  }
  const auto reflection = [&](const Eigen::VectorXd& values) {
    const Eigen::VectorXd errors = matrix.topRows(rows) * values - wanted.head(rows);
    return errors.reshaped(2, rows / 2).colwise().norm().maxCoeff() / 2;
  };
  const Eigen::VectorXd values = nonnegative_least_squares(
      matrix, wanted, most_branches,
      [&](const Eigen::VectorXd& so_far) { return reflection(so_far) < wanted_reflection / 10; });
  Fit found{{}, reflection(values)};
  for (Eigen::Index column = 0; const BranchKind& branch : offered) {
    if (const double value = values[column++]; value > 0)
      found.branches.push_back(
          {branch.inductance / value, branch.resistance / value, branch.elastance / value});
  }
  return found;
}

}  // namespace

// A perfect match would take nothing at the cut-off, where the field would then ring on for ever. So outside
// the band the load stays as near to a resistor, and its own ringing as short, as the match allows.
std::vector<BranchKind> fit_matched_load(const Band& band, double cutoff, double time_step,
                                         const std::function<Complex(double)>& admittance) {
  const auto at = [&](double frequency) { return Harmonic{frequency, time_step}; };
  std::vector<Sample> inside;
  constexpr int intervals = 40;
  for (int i = 0; i <= intervals; ++i) {
    const double frequency =
        cutoff + (band.low - cutoff) *
                     std::pow((band.high - cutoff) / (band.low - cutoff), static_cast<double>(i) / intervals);
    inside.push_back({at(frequency), admittance(frequency)});
  }
  std::vector<Sample> outside;
  for (const double share : {0.3, 0.6, 0.8, 0.9, 1.0, 1.02})
    outside.push_back(
        {at(share * (cutoff > 0 ? cutoff : band.low / 2)), std::abs(inside.front().admittance)});
  for (const double share : {1.5, 2.0})
    outside.push_back({at(std::min(share * band.high, 0.4 / time_step)), std::abs(inside.back().admittance)});

  const double low = at(band.low).warped();
  const double corner = at(cutoff).warped();
  Fit best;
  for (const double sharpness : {4.0, 16.0, 64.0}) {
    const std::vector<BranchKind> offered =
        candidates(low, at(band.high).warped(), corner, (low - corner) / sharpness);
    for (const double weight : {3e-2, 1e-2, 3e-3, 1e-3}) {
      if (Fit next = fit(offered, inside, outside, weight); next.reflection < 0.8 * best.reflection)
        best = std::move(next);
      if (best.reflection < wanted_reflection) return best.branches;
    }
  }
  return best.branches;
}

}  // namespace yeenest
