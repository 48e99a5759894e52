#pragma once

#include <span>

#include "src/dispersion/measurement.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// The largest errors of a fit, as shares of the measured values.
struct FitErrors {
  /// A small loss hardly shows in the whole permittivity, so it has a tolerance of its own, this much wider.
  static constexpr double loss_allowance = 10;

  double whole = 0;
  double loss = 0;

  /// The least tolerance that they meet.
  double worst() const { return std::max(whole, loss / loss_allowance); }
};

/// What errors are shares of. The floors keep them finite where the permittivity or its loss passes zero.
double size_of_permittivity(std::complex<double> permittivity);
double size_of_loss(std::complex<double> permittivity);

/// Along x, and with the poles but not the conductivity.
std::complex<double> permittivity_at(const Material& material, double frequency);

FitErrors errors_of(const Material& material, std::span<const Measurement> rows);

/// The rows of an ascending table that a band depends on: those in it, and the next beyond each end.
std::span<const Measurement> rows_over(const std::vector<Measurement>& table, const FrequencyRange& band);

}  // namespace yeenest
