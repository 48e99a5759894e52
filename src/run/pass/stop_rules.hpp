#pragma once

#include <set>

#include "src/run/pass/simulation.hpp"

namespace yeenest {

/// When a pass is over. That depends on the model and the step alone, never on the clock or on a restart.
class StopRules {
 public:
  StopRules(const Plan& plan, Simulation& simulation);

  /// Why the pass is over, or nothing while it goes on. Throws RunError if its energy grows. Collective.
  std::string reason();

  /// See Progress.
  std::optional<std::int64_t> steps_left() const;
  std::optional<double> settled_to() const;

  /// Warns if the energy levelled off, or if spectra were cut short.
  void check_ending(const std::vector<Settling>& settlings, Diagnostics& found) const;

 private:
  struct Estimate {
    double step = 0;
    double error = 0;
  };

  std::vector<Settling> without_noise(std::vector<Settling> settlings) const;
  double peak() const;
  double energy_at(double decibels) const;
  bool has_decayed(double decibels) const;
  bool has_levelled_off() const;
  bool is_time_to_look() const;
  bool has_settled();
  double goal_of_cell() const;
  bool keeps_guided_waves() const;
  bool has_faded_out();
  bool has_waited_long_enough() const;
  std::string remedy_for_unsettled() const;

  const Plan& plan_;
  const RunSettings& run_;
  Simulation& simulation_;
  const EnergyRecord& energy_;
  std::optional<double> tolerance_;
  std::optional<double> decay_;
  std::set<double> faint_;  // the spectra's frequencies at which the pulses have no power
  std::vector<Estimate> estimates_;
};

}  // namespace yeenest
