#include "src/scheme/circuits/edge_unknowns.hpp"

#include <algorithm>

namespace yeenest {

void EdgeUnknowns::add_unknown(const SiteKey& key) {
  keys_.push_back(key);
  term_starts_.push_back(term_starts_.back());
}

void EdgeUnknowns::add_branch(const Loads& loads, std::size_t unknown, int kind, double weight) {
  branches_.try_emplace(kind, loads.kinds()[kind], time_step_)
      .first->second.add(static_cast<std::uint32_t>(unknown), weight);
}

void EdgeUnknowns::add_term(std::uint32_t input, double volume) {
  term_inputs_.push_back(input);
  term_volumes_.push_back(volume);
  ++term_starts_.back();
}

void EdgeUnknowns::add_condition(std::uint32_t first, const std::vector<double>& weights) {
  conditions_.push_back({first, static_cast<std::uint32_t>(weights.size()), weights_.size()});
  weights_.insert(weights_.end(), weights.begin(), weights.end());
}

std::vector<double> EdgeUnknowns::combined(const std::vector<double>& inputs) const {
  std::vector<double> sums(size());
  for (std::size_t u = 0; u < size(); ++u) {
    for (std::size_t t = term_starts_[u]; t < term_starts_[u + 1]; ++t)
      sums[u] += term_volumes_[t] * inputs[term_inputs_[t]];
  }
  return sums;
}

void EdgeUnknowns::set_media(std::vector<double> mass, std::vector<double> loss,
                             const std::vector<double>& metal) {
  mass_ = std::move(mass);
  loss_ = std::move(loss);
  is_metal_.assign(metal.begin(), metal.end());
}

void EdgeUnknowns::factor(const std::vector<double>& terminations) {
  std::vector<double> loss = loss_;
  for (std::size_t u = 0; u < terminations.size(); ++u) loss[u] += terminations[u];
  for (const auto& [kind, branches] : branches_) branches.add_conductances(loss);
  values_.assign(size(), 0);
  previous_.assign(size(), 0);
  for (std::size_t u = 0; u < size(); ++u) {
    keep_.push_back(mass_[u] / time_step_ - loss[u] / 2);
    inverse_.push_back(!is_metal_[u] && mass_[u] > 0 ? 1 / (mass_[u] / time_step_ + loss[u] / 2) : 0);
  }
  factor_conditions();
}

/// With D the diagonal and k a condition, the solution is the unconstrained one less D⁻¹k (k·E) / (k·D⁻¹k).
/// The two conditions at a box edge are made orthogonal in D⁻¹, so that each can be applied by itself.
void EdgeUnknowns::factor_conditions() {
  // A coarse edge in metal has no hanging variable, so it constrains nothing.
  std::erase_if(conditions_, [&](const Condition& condition) { return inverse_[condition.first] == 0; });
  responses_.assign(weights_.size(), 0);
  const Condition* earlier = nullptr;
  for (const Condition& condition : conditions_) {
    const std::span weights(&weights_[condition.start], condition.count);
    const std::span inverse(&inverse_[condition.first], condition.count);
    for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = inverse[i] == 0 ? 0 : weights[i];
    if (earlier != nullptr && earlier->first == condition.first) {
      const std::span other(&weights_[earlier->start], condition.count);
      if (std::ranges::equal(weights, other)) continue;
      double overlap = 0;
      for (std::size_t i = 0; i < weights.size(); ++i) overlap += weights[i] * responses_[earlier->start + i];
      for (std::size_t i = 0; i < weights.size(); ++i) weights[i] -= overlap * other[i];
    }
    double norm = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) norm += weights[i] * inverse[i] * weights[i];
    for (std::size_t i = 0; i < weights.size(); ++i)
      responses_[condition.start + i] = inverse[i] * weights[i] / norm;
    earlier = &condition;
  }
}

std::span<double> EdgeUnknowns::begin_solve(std::int64_t step, const std::vector<double>& inputs) {
  values_.swap(previous_);
  for (std::size_t u = 0; u < size(); ++u) {
    double sum = keep_[u] * previous_[u];
    for (std::size_t t = term_starts_[u]; t < term_starts_[u + 1]; ++t)
      sum -= term_volumes_[t] * inputs[term_inputs_[t]];
    values_[u] = inverse_[u] * sum;
  }
  for (auto& [kind, branches] : branches_) branches.subtract_history(step, inverse_, values_);
  return values_;
}

void EdgeUnknowns::finish_solve() {
  for (const auto& [first, count, start] : conditions_) {
    double excess = 0;
    for (std::size_t i = 0; i < count; ++i) excess += weights_[start + i] * values_[first + i];
    for (std::size_t i = 0; i < count; ++i) values_[first + i] -= responses_[start + i] * excess;
  }
  for (auto& [kind, branches] : branches_) branches.advance(previous_, values_);
}

void EdgeUnknowns::for_each_stored(const Visitor& visit) const {
  for (std::size_t u = 0; u < size(); ++u)
    visit(u, EnergyBalance::stored, mass_[u] * values_[u] * values_[u] / 2);
  for (const auto& [kind, branches] : branches_)
    branches.for_each_stored([&](std::size_t u, double joules) { visit(u, EnergyBalance::stored, joules); });
}

void EdgeUnknowns::for_each_flow(const Visitor& visit) const {
  for (std::size_t u = 0; u < size(); ++u) {
    const double mean = (values_[u] + previous_[u]) / 2;
    visit(u, EnergyBalance::dissipated, loss_[u] * mean * mean * time_step_);
  }
  for (const auto& [kind, branches] : branches_) {
    branches.for_each_dissipated(
        [&](std::size_t u, double joules) { visit(u, EnergyBalance::dissipated, joules); });
    branches.for_each_supplied(
        [&](std::size_t u, double joules) { visit(u, EnergyBalance::supplied, joules); });
  }
}

void EdgeUnknowns::archive(Archive& archive, const std::string& name) {
  archive.keyed(name + "/values", keys_, 1,
                [this](std::size_t u, std::size_t /*column*/) -> double& { return values_[u]; });
  std::vector<SiteKey> keys;
  std::vector<std::pair<Branches*, std::size_t>> places;
  for (auto& [kind, branches] : branches_) {
    for (std::size_t b = 0; b < branches.unknowns().size(); ++b) {
      keys.push_back(keys_[branches.unknowns()[b]]);
      keys.back().component += 3 * kind;
      places.emplace_back(&branches, b);
    }
  }
  archive.keyed(name + "/branches", keys, 2,
                [places = std::move(places)](std::size_t row, std::size_t column) -> double& {
                  return places[row].first->state(places[row].second, column);
                });
}

}  // namespace yeenest
