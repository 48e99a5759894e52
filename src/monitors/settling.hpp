#pragma once

#include <array>
#include <complex>
#include <span>
#include <string>
#include <vector>

#include "yeenest/case.hpp"

namespace yeenest {

/// What is known of a pass when its spectra are asked how far they have settled.
struct Ending {
  double quiet_from = 0;   ///< the time from which the fields only ring down
  double least_field = 0;  ///< a spectrum of E below this, in V s/m, counts as zero
  double enough = 1;       ///< once an error above this is found, the other frequencies may be left out

  double least(Field field) const;
};

/// How much a longer run would change one result: a share of its value, or for S-parameters an amount. It is
/// at most 1, which also stands for "not known".
struct Settling {
  std::string key;  ///< in the case
  std::string
      group;  ///< in the results; empty for the S-parameters, which are written for all passes together
  std::vector<double> frequencies;
  std::vector<double> errors;
  std::vector<double> in_s_alone = {};  ///< of S-parameters, whose `errors` cover the impedance too
};

/// A power below this share of the reactive one beside it is lost in rounding, and counts as zero.
constexpr double least_power_share = 1e-6;

/// Two estimates of what the rest of a signal would add to its DFT, each at all frequencies.
using Remainders = std::array<std::vector<std::complex<double>>, 2>;

/// `trace` is the signal so far, or at least its later half, with a sample each `interval` up to `end`. All
/// is infinite while too little of it lies after `quiet_from`.
Remainders remainders_of(std::span<const double> trace, double end, double interval, double quiet_from,
                         const std::vector<double>& frequencies);

/// `change` as a share of `size`, within the range of Settling.
double share_of(double change, double size);

/// The same for a spectrum. A null is measured against a tenth of what lies within an octave or so of it, and
/// nothing against less than `least`.
std::vector<double> shares_of(const std::vector<double>& changes, const std::vector<double>& sizes,
                              const std::vector<double>& frequencies, double least);

}  // namespace yeenest
