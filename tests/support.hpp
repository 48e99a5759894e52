#pragma once

#include <cmath>
#include <functional>
#include <string>

#include "src/run/pass/simulation.hpp"

namespace yeenest {

inline Communicator world() { return Communicator::world(); }
inline Communicator alone() { return Communicator::self(); }

/// The larger or smaller of two values, and NaN if either is. std::max and std::min would drop a NaN.
inline double larger(double a, double b) { return std::isnan(a) || a > b ? a : b; }
inline double smaller(double a, double b) { return -larger(-a, -b); }

/// A case of tests/data.
Case test_case(const std::string& name, const std::vector<std::string>& overrides = {});

/// A case in millimetres, from its tables.
Case small_case(const std::string& tables, const std::vector<std::string>& overrides = {});

/// A case that is set up and ready to step.
struct Running {
  Running(Case source, const Communicator& ranks, int driven_port = 0,
          std::optional<DeepGhosts> deep_ghosts = {})
      : model(std::move(source)),
        plan(model, ranks),
        simulation(with(plan, deep_ghosts), ranks, driven_port) {}

  static const Plan& with(Plan& plan, std::optional<DeepGhosts> deep_ghosts) {
    if (deep_ghosts) plan.force_deep_ghosts(*deep_ghosts);
    return plan;
  }

  double field(int grid, Field which, int component, const Index3& site) const;

  Case model;
  Plan plan;
  Simulation simulation;
};

/// Visits every sample that a rank owns.
void for_each_sample(const Domain& domain,
                     const std::function<void(const Block&, Field, int, const Index3&)>& visit);

}  // namespace yeenest
