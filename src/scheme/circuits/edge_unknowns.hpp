#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/scheme/circuits/branches.hpp"
#include "src/scheme/energy/energy_balance.hpp"

namespace yeenest {

/// Values of E that are solved outside the kernel, in double:
///
///     (m/dt + s/2) E' = (m/dt - s/2) E + right-hand side - branch currents + hanging variables
///
/// Each equation is a weighted sum of edge equations, and the caller supplies their terms per volume.
class EdgeUnknowns {
 public:
  explicit EdgeUnknowns(double time_step) : time_step_(time_step) {}

  /// Adds an unknown; the terms that follow are its own.
  void add_unknown(const SiteKey& key);
  void add_term(std::uint32_t input, double volume);
  void add_branch(const Loads& loads, std::size_t unknown, int kind, double weight);

  /// Requires sum of weights[i] E[first + i] = 0, unless unknown `first` is metal. Conditions that share
  /// unknowns have the same `first`, and are added one after another.
  void add_condition(std::uint32_t first, const std::vector<double>& weights);

  /// The weighted sum of inputs for each unknown.
  std::vector<double> combined(const std::vector<double>& inputs) const;

  /// Takes m, s, and a value that is not zero for metal, for each unknown.
  void set_media(std::vector<double> mass, std::vector<double> loss, const std::vector<double>& metal);
  double mass(std::size_t unknown) const { return mass_[unknown]; }
  void scale_mass(std::size_t unknown, double share) { mass_[unknown] *= share; }
  void add_loss(std::size_t unknown, double loss) { loss_[unknown] += loss; }
  bool is_metal(std::size_t unknown) const { return is_metal_[unknown]; }
  void make_metal(std::size_t unknown) { is_metal_[unknown] = true; }

  /// Computes the factors, once the media are final. `terminations` are conductances outside the unknowns,
  /// whose energy is not theirs.
  void factor(const std::vector<double>& terminations = {});

  /// How much a unit of current into each unknown raises its E'.
  std::span<const double> response() const { return inverse_; }

  /// The first half of a step: E' as it would be with no hanging variable, which the caller may then add. The
  /// inputs are -(curl H - J), as the kernel leaves it.
  std::span<double> begin_solve(std::int64_t step, const std::vector<double>& inputs);

  /// The second half: applies the conditions, and advances the branches.
  void finish_solve();

  std::span<double> values() { return values_; }
  std::span<const double> previous() const { return previous_; }
  const std::vector<SiteKey>& keys() const { return keys_; }
  std::size_t size() const { return keys_.size(); }

  /// The terms in the energy balance of each unknown and its branches; the flows are those of the last step.
  using Visitor = std::function<void(std::size_t unknown, EnergyBalance::Total total, double joules)>;
  void for_each_stored(const Visitor& visit) const;
  void for_each_flow(const Visitor& visit) const;

  void archive(Archive& archive, const std::string& name);

 private:
  struct Condition {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    std::size_t start = 0;  // in weights_ and responses_
  };

  void factor_conditions();

  double time_step_;
  std::map<int, Branches> branches_;  // by kind
  std::vector<SiteKey> keys_;
  std::vector<std::uint32_t> term_starts_{0};
  std::vector<std::uint32_t> term_inputs_;
  std::vector<double> term_volumes_;
  std::vector<Condition> conditions_;
  std::vector<double> weights_;
  std::vector<double> responses_;
  std::vector<double> mass_;
  std::vector<double> loss_;
  std::vector<bool> is_metal_;
  std::vector<double> keep_;
  std::vector<double> inverse_;
  std::vector<double> values_;
  std::vector<double> previous_;
};

}  // namespace yeenest
