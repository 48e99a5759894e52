#pragma once

#include <map>

#include "src/output/output_folder.hpp"
#include "src/ports/port_monitor.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// Gathers the ports' waves from each pass into S-parameters. Only the root has the values.
class Scattering {
 public:
  Scattering(const Case& model, const PlacedPorts& ports) : model_(model), ports_(ports) {}

  /// Keeps nothing on a rank whose spectra are empty.
  void add_pass(int driven_port, std::vector<PortSpectra> ports, std::vector<double> settled_to);

  /// Collective.
  void write(Hdf5File& file) const;

  /// For the root.
  void write_touchstone(const OutputFolder& folder) const;
  SParameters parameters() const;

  /// At one frequency, the worst of all passes.
  double settled_to(std::size_t frequency) const;

  /// The impedances that the waves are referred to, as [frequency][port].
  std::vector<std::complex<double>> references() const { return by_port(&PortSpectra::reference); }

  /// At each frequency, the largest wave that came in at the port with this index, over the driven one's.
  std::vector<double> returned_wave(int port) const;

 private:
  std::vector<std::complex<double>> by_port(std::vector<std::complex<double>> PortSpectra::*values) const;
  std::vector<double> impedances() const;

  const Case& model_;
  const PlacedPorts& ports_;
  std::map<int, std::vector<PortSpectra>> passes_;  // by the driven port's index, as is the next
  std::map<int, std::vector<double>> settled_to_;
};

}  // namespace yeenest
