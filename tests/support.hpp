#pragma once

#include <functional>
#include <string>

#include "src/run/simulation.hpp"

namespace yeenest {

inline Communicator world() { return Communicator::world(); }
inline Communicator alone() { return Communicator::self(); }

/// A case of tests/data.
Case test_case(const std::string& name, const std::vector<std::string>& overrides = {});

/// A case in millimetres, from its tables.
Case small_case(const std::string& tables, const std::vector<std::string>& overrides = {});

/// A case that is set up and ready to step.
struct Running {
  Running(Case source, const Communicator& ranks)
      : model(std::move(source)), plan(model, ranks), simulation(plan, ranks) {}

  double field(int grid, Field which, int component, const Index3& site) const;

  Case model;
  Plan plan;
  Simulation simulation;
};

/// Visits every sample that a rank owns.
void for_each_sample(const Domain& domain,
                     const std::function<void(const Block&, Field, int, const Index3&)>& visit);

}  // namespace yeenest
