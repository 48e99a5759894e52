#pragma once

#include "src/modes/line_constants.hpp"
#include "src/scheme/circuits/termination.hpp"

namespace yeenest {

/// The line in front of an aperture, and its modes. At the band's middle, each mode's V and I are the volts
/// and amperes that its port states.
class ApertureModes {
 public:
  /// Has no modes yet.
  ApertureModes(const Case& model, const Scene& scene, const Aperture& aperture);

  /// Finds those of the aperture's ports, on this rank alone.
  void solve(const Case& model);

  /// Takes those that another rank has found, from ModeSet::packed().
  void adopt(std::span<const double> packed) { set_ = ModeSet::unpacked(packed, section_.size()); }

  const CrossSection& section() const { return section_; }
  const Conductors& conductors() const { return conductors_; }
  const ModeSet& set() const { return set_; }
  const Band& band() const { return band_; }

  /// The frequency at which the modes are numbered.
  double middle() const { return std::sqrt(set_.samples.front()) / (2 * pi); }

  /// Its place among the modes of the set.
  std::size_t place_of(int number) const;

  const LineConstants& constants(std::size_t place, const Harmonic& harmonic) const;

  /// Zero for a mode that has none.
  double cutoff(std::size_t place) const;

  /// It has a meter for each column of each mode, in their order.
  Termination termination() const;
  std::size_t first_meter(std::size_t place) const;

 private:
  LineConstants computed(std::size_t place, const Harmonic& harmonic) const;
  std::vector<BranchKind> matched_load(std::size_t place, double time_step) const;

  CrossSection section_;
  Conductors conductors_;
  Band band_;
  ModeSet set_;
  mutable std::map<std::tuple<std::size_t, double, double>, LineConstants> known_constants_;
  mutable std::map<std::pair<std::size_t, double>, std::vector<BranchKind>> known_loads_;
};

}  // namespace yeenest
