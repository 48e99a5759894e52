#pragma once

#include "src/floquet/cell_response.hpp"
#include "src/ports/scattering.hpp"

namespace yeenest {

/// What a designer reads from a cell's response at each frequency. Only the root has the waves.
class CellResults {
 public:
  CellResults(const Case& model, const UnitCell& cell, std::vector<CellResponse> responses);

  const std::vector<CellResponse>& responses() const { return responses_; }

  /// For the root, as are the next two. The power that leaves neither in an order nor by a port, for a unit
  /// that comes in by the port of this pass.
  static double absorption(const UnitCell& cell, const CellResponse& response, std::size_t pass);

  /// The power at the ends that have ports, in a polarisation that has none.
  double power_without_port(const CellResponse& response, std::size_t pass) const;

  void add_to(Scattering& scattering) const;

  /// Collective. `runs` are the wavenumbers that an angle was interpolated from.
  void write(Hdf5File& file, const std::vector<double>& runs) const;

 private:
  std::complex<double> amplitude(const CellResponse& response, std::size_t to, std::size_t pass,
                                 std::size_t order) const;
  std::complex<double> reference(const CellResponse& response, std::size_t port) const;
  void write_orders(Hdf5File& file) const;
  void write_directions(Hdf5File& file) const;
  void write_circular(Hdf5File& file) const;

  const Case& model_;
  const UnitCell& cell_;
  std::vector<CellResponse> responses_;
  std::vector<std::size_t> listed_;  // the orders that propagate somewhere
};

}  // namespace yeenest
