#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/scheme/storage/real_array.hpp"

namespace yeenest {

/// The equations of Branches and EdgeUnknowns, per volume, for an edge that has poles and nothing else.
struct PoleMedium {
  struct Pole {
    int kind = 0;
    double density = 0;
    double inductance = 0;
    double resistance = 0;
    double elastance = 0;
    double inertia = 0;     ///< 2 L / dt
    double admittance = 0;  ///< Y

    /// A pole with no L needs no current, and one with no S no charge.
    bool has_current() const { return inductance > 0; }
    bool has_charge() const { return elastance > 0; }
    int states() const { return (has_current() ? 1 : 0) + (has_charge() ? 1 : 0); }
  };

  double permittivity = 0;
  double conductivity = 0;
  double keep = 0;
  double inverse = 0;
  std::vector<Pole> poles = {};
};

/// Edges of one medium that lie next to each other in memory.
struct PoleRun {
  static constexpr std::uint16_t longest = 256;

  std::size_t offset = 0;  ///< in the fields
  std::size_t states = 0;  ///< where their E starts. The currents and then the charges of each pole follow
  std::uint32_t medium = 0;
  std::uint16_t count = 0;
};

/// Takes E and the poles to the next step. The fields hold -(curl H - J), and get E.
void step_pole_runs(std::span<const PoleRun> runs, std::span<const PoleMedium> media, double time_step,
                    double* states, RealArray& fields);

}  // namespace yeenest
