#pragma once

#include "src/floquet/cell_response.hpp"

namespace yeenest {

/// Interpolates a cell's response at one frequency to one wavenumber, from runs at others. The response has
/// a branch point at each cut-off k_c, so the polynomial is in sqrt(k_c - k) of the nearest, and takes no run
/// from beyond any other.
class WavenumberFit {
 public:
  /// `target` has no waves yet. Runs are meant to settle to `run_error`; more of them cannot mend one that
  /// has not.
  WavenumberFit(const UnitCell& cell, CellResponse target, double run_error);

  const CellResponse& target() const { return target_; }

  bool is_at(double k) const;

  /// Whether a run at k would be used, even once those at `others` are there.
  bool would_take(double k, const std::vector<double>& others) const;

  /// Says whether it is taken, and then it must outlive this. A run without ports has one made-up number.
  bool offer(const CellResponse& run);

  bool is_exact() const { return exact_ != nullptr; }

  /// An estimate, from the polynomials of lower degree, and from what it makes of the runs' own errors. It is
  /// infinite with under three runs.
  double error() const { return error_; }

  /// NaN without any run.
  CellResponse response() const;

 private:
  bool can_use(double k) const;
  std::complex<double> variable(double k) const;
  double distance(double k) const { return std::abs(variable(k) - variable(target_.wavenumber)); }
  Eigen::MatrixXcd carried_over(const CellResponse& run) const;
  std::vector<std::complex<double>> weights(std::size_t runs) const;
  Eigen::MatrixXcd polynomial(std::size_t runs) const;

  const UnitCell* cell_;
  CellResponse target_;
  double run_error_;
  Cutoff nearest_;
  Vec2 barriers_{-HUGE_VAL, HUGE_VAL};
  double least_cosine_;
  const CellResponse* exact_ = nullptr;
  std::vector<const CellResponse*> stencil_;  // the nearest first
  double error_ = HUGE_VAL;
};

}  // namespace yeenest
