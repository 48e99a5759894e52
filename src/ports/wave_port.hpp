#pragma once

#include "src/ports/placed_port.hpp"

namespace yeenest {

class ApertureModes;

/// One mode of the line in front of an aperture. It is driven by a source of 1 V behind its matched load.
///
/// The mode changes over the band, as a sum of fixed columns with weights that depend on the frequency. So
/// each column has a channel, whose V is the field's share in it, and whose I is the termination's.
class WavePort : public PlacedPort {
 public:
  /// `line` is null if the aperture has a fault.
  WavePort(const Scene& scene, const Port& port, int aperture, std::shared_ptr<const ApertureModes> line);

  const Aperture& aperture() const { return scene_.apertures()[aperture_]; }
  const ApertureModes* line() const { return line_.get(); }

  /// Of its mode in the line's set.
  std::size_t place() const;

  std::string description() const override;
  Box box() const override { return aperture().box; }
  int grid() const override { return aperture().grid; }
  bool has_branches() const override { return true; }
  std::vector<SiteKey> footprint() const override;
  double impedance() const override;
  bool is_modal() const override { return true; }
  void add_branches(Loads& loads, const std::optional<Waveform>& drive) const override;
  std::size_t channels() const override;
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
  std::shared_ptr<const ApertureModes> line_;
};

}  // namespace yeenest
