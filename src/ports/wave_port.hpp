#pragma once

#include "src/ports/placed_port.hpp"
#include "src/ports/wave_lines.hpp"

namespace yeenest {

/// One mode of the line in front of an aperture. It is driven by a source of 1 V behind its matched load.
///
/// The mode changes over the band, as a sum of fixed columns with weights that depend on the frequency. So
/// each column has a channel, whose V is the field's share in it, and whose I is the termination's.
class WavePort : public PlacedPort {
 public:
  WavePort(const Scene& scene, const Port& port, int aperture, std::shared_ptr<const WaveLines> lines,
           const ModeOutline& outline);

  const Aperture& aperture() const { return scene_.apertures()[aperture_]; }

  /// Null on a rank that has no use for it, and if the aperture has a fault.
  const ApertureModes* line() const { return lines_->line(aperture_); }

  /// Of its mode in the line's set.
  std::size_t place() const { return outline_.place; }

  std::string description() const override;
  Box box() const override { return aperture().box; }
  int grid() const override { return aperture().grid; }
  bool has_branches() const override { return true; }
  std::vector<SiteKey> footprint() const override;
  double impedance() const override { return outline_.impedance; }
  bool is_modal() const override { return true; }
  void add_branches(Loads& loads, const std::optional<Waveform>& drive) const override;
  std::size_t channels() const override { return outline_.columns; }
  void for_each_term(const Domain& domain, const Substeps& substeps, std::size_t channel,
                     const TermVisitor& visit) const override;
  std::optional<Meter> meter(std::size_t channel) const override;
  double drive_current(double /*pulse*/) const override { return 0; }
  double wave_per_pulse() const override { return 1 / (2 * std::sqrt(impedance())); }
  PortState state(const ChannelValues& values) const override;
  void write_mode(Hdf5File& file, const std::string& group) const override;

 private:
  std::complex<double> exponent_to_reference(std::complex<double> propagation) const;

  const Scene& scene_;
  int aperture_;
  std::shared_ptr<const WaveLines> lines_;
  ModeOutline outline_;
};

}  // namespace yeenest
