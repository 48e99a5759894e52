#pragma once

#include "src/ports/scattering.hpp"
#include "src/run/pass/simulation.hpp"

namespace yeenest {

/// The frequencies at which a figure is over its limit.
struct Breach {
  std::string where;      ///< as "from 10 MHz to 30 MHz"
  std::size_t index = 0;  ///< of the worst
  double worst = 0;
};

/// NaN counts as over the limit.
std::optional<Breach> breach_of(const std::vector<double>& frequencies, const std::vector<double>& figures,
                                double limit);

/// "with port 2 driven, ", or nothing.
std::string pass_prefix(int driven_port);

// Every model is passive and reciprocal, so results that are not are wrong. Both checks are collective.

/// Of one pass: the radiated power, and that against the accepted one.
void check_powers(const Plan& plan, Simulation& simulation, const std::vector<Settling>& settlings,
                  Diagnostics& found);

/// Of all passes.
void check_scattering(const Plan& plan, const Scattering& scattering, const Communicator& ranks,
                      Diagnostics& found);

}  // namespace yeenest
