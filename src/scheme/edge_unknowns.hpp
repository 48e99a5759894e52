#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace yeenest {

/// Values of E that are solved outside the sweep, in double:
///
///     (m/dt + s/2) E' = (m/dt - s/2) E + right-hand side + (hanging variables of the conditions)
///
/// Each equation is a weighted sum of edge equations, and the caller supplies their terms per volume.
class EdgeUnknowns {
 public:
  /// Adds an unknown; the terms that follow are its own.
  void add_unknown() { term_starts_.push_back(term_starts_.back()); }
  void add_term(std::uint32_t input, double volume);

  /// Requires sum of weights[i] E[first + i] = 0, unless unknown `first` is metal. Conditions that share
  /// unknowns have the same `first`, and are added one after another.
  void add_condition(std::uint32_t first, const std::vector<double>& weights);

  /// The weighted sum of inputs for each unknown.
  std::vector<double> combined(const std::vector<double>& inputs) const;

  /// Takes m, s, and a value that is not zero for metal, for each unknown; computes the factors.
  void prepare(std::vector<double> mass, std::vector<double> loss, const std::vector<double>& metal,
               double time_step);

  /// One step. The inputs are -(curl H - J), as the sweep leaves it. `solution` receives E'.
  void solve(const std::vector<double>& inputs, std::span<double> solution);

  std::size_t size() const { return term_starts_.size() - 1; }
  std::vector<double>& values() { return values_; }

  /// (1/2) m E², and s ((E + E')/2)² dt over the last step.
  double stored(std::size_t unknown) const {
    return mass_[unknown] * values_[unknown] * values_[unknown] / 2;
  }
  double dissipated(std::size_t unknown) const;

 private:
  struct Condition {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    std::size_t start = 0;  // in weights_ and responses_
  };

  void factor_conditions();

  std::vector<std::uint32_t> term_starts_{0};
  std::vector<std::uint32_t> term_inputs_;
  std::vector<double> term_volumes_;
  std::vector<Condition> conditions_;
  std::vector<double> weights_;
  std::vector<double> responses_;
  std::vector<double> mass_;
  std::vector<double> loss_;
  std::vector<double> keep_;
  std::vector<double> inverse_;
  std::vector<double> values_;
  std::vector<double> previous_;
  double time_step_ = 0;
};

}  // namespace yeenest
