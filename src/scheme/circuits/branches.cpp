#include "src/scheme/circuits/branches.hpp"

namespace yeenest {

Branches::Branches(BranchKind kind, double time_step)
    : kind_(std::move(kind)),
      time_step_(time_step),
      inertia_(kind_.inertia(time_step)),
      admittance_(kind_.admittance(time_step)) {}

void Branches::add(std::uint32_t unknown, double weight) {
  unknowns_.push_back(unknown);
  weights_.push_back(weight);
  for (std::vector<double>* state : {&current_, &charge_, &mean_current_}) state->push_back(0);
}

void Branches::add_conductances(std::span<double> losses) const {
  for (std::size_t b = 0; b < unknowns_.size(); ++b) losses[unknowns_[b]] += weights_[b] * admittance_;
}

void Branches::subtract_history(std::int64_t step, std::span<const double> inverse,
                                std::span<double> values) {
  if (kind_.emf) emf_ = kind_.emf((static_cast<double>(step) + 0.5) * time_step_);
  for (std::size_t b = 0; b < unknowns_.size(); ++b)
    values[unknowns_[b]] -= inverse[unknowns_[b]] * weights_[b] * admittance_ * history(b);
}

void Branches::advance(std::span<const double> before, std::span<const double> after) {
  for (std::size_t b = 0; b < unknowns_.size(); ++b) {
    const double mean = admittance_ * ((before[unknowns_[b]] + after[unknowns_[b]]) / 2 + history(b));
    mean_current_[b] = mean;
    current_[b] = inertia_ > 0 ? 2 * mean - current_[b] : 0;
    charge_[b] += time_step_ * mean;
  }
}

void Branches::for_each_stored(const Visitor& visit) const {
  for (std::size_t b = 0; b < unknowns_.size(); ++b) {
    visit(unknowns_[b],
          weights_[b] *
              (kind_.inductance * current_[b] * current_[b] + kind_.elastance * charge_[b] * charge_[b]) / 2);
  }
}

void Branches::for_each_dissipated(const Visitor& visit) const {
  for (std::size_t b = 0; b < unknowns_.size(); ++b)
    visit(unknowns_[b], weights_[b] * kind_.resistance * mean_current_[b] * mean_current_[b] * time_step_);
}

void Branches::for_each_supplied(const Visitor& visit) const {
  for (std::size_t b = 0; emf_ != 0 && b < unknowns_.size(); ++b)
    visit(unknowns_[b], -weights_[b] * emf_ * mean_current_[b] * time_step_);
}

}  // namespace yeenest
