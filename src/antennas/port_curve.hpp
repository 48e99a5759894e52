#pragma once

#include <complex>
#include <functional>
#include <vector>

#include "decomposition/communicator.hpp"

namespace yeenest {

/// The -10 dB of a matched band, as a magnitude.
constexpr double matched_reflection = 0.31622776601683794;

struct PortSample {
  double frequency = 0;
  std::complex<double> reflection;
  std::complex<double> impedance;
};

/// A driven port's samples, ascending, and so close that straight lines may join them.
using PortCurve = std::vector<PortSample>;

/// The port's traces have its response at any frequency, which `sample` gives. This starts with the listed
/// frequencies, and adds others between them where the curve needs them. It is empty if too many would be.
/// Collective, as `sample` may be; only the root's samples count.
PortCurve follow_port(const std::vector<double>& listed,
                      const std::function<PortCurve(const std::vector<double>&)>& sample,
                      const Communicator& ranks);

/// A pass sees the other ports as they are terminated, and the S-parameters as matched. This moves a curve
/// onto the `reflections` that those have at the listed frequencies, by a difference that is interpolated.
/// False if the difference changes too fast for that.
bool move_onto(PortCurve& curve, const std::vector<double>& listed,
               const std::vector<std::complex<double>>& reflections);

}  // namespace yeenest
