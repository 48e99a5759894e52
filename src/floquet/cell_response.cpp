#include "src/floquet/cell_response.hpp"

#include <Eigen/LU>

namespace yeenest {
namespace {

using Column = Eigen::Map<const Eigen::VectorXcd>;

/// What is left of the incident waves, once those of the driven ports are taken out of the orders.
double echo_of(const UnitCell& cell, const std::vector<std::size_t>& ports, Eigen::MatrixXcd incident,
               const CellResponse& place) {
  for (const std::size_t port : ports) {
    const std::optional<OrderWave> wave = cell.wave_of(port);
    if (!wave) continue;
    const Vec2 shares = cell.shares_of(port, 0, place.wavenumber);
    for (const int polarization : {0, 1}) {
      incident.row(static_cast<Eigen::Index>(cell.row_of(*wave)) + polarization) -=
          shares[polarization] * incident.row(static_cast<Eigen::Index>(port));
    }
  }
  double echo = 0;
  for (std::size_t row = cell.ports(); row < cell.rows(); ++row) {
    if (cell.propagates(row, place.wavenumber, place.omega))
      echo = std::max(echo, incident.row(static_cast<Eigen::Index>(row)).cwiseAbs().maxCoeff());
  }
  return echo;
}

}  // namespace

CellResponse response_of(const UnitCell& cell, const std::vector<PassWaves>& passes, CellResponse place) {
  const std::vector<std::size_t>& driven = place.driven;
  const auto rows = static_cast<Eigen::Index>(cell.rows());
  place.waves = Eigen::MatrixXcd::Zero(rows, std::ssize(driven));
  place.references = passes.front().references;
  place.effective_indices = passes.front().effective_indices;
  std::vector<std::size_t> open_passes;
  std::vector<std::size_t> open_ports;
  for (std::size_t pass = 0; pass < driven.size(); ++pass) {
    if (!cell.propagates(driven[pass], place.wavenumber, place.omega)) continue;
    open_passes.push_back(pass);
    open_ports.push_back(driven[pass]);
    place.settled_to = std::max(place.settled_to, passes[pass].settled_to);
  }
  if (open_ports.empty()) return place;

  Eigen::MatrixXcd incident(rows, std::ssize(open_ports));
  Eigen::MatrixXcd outgoing(rows, std::ssize(open_ports));
  for (Eigen::Index column = 0; const std::size_t pass : open_passes) {
    const CellWaves& waves = passes[pass].waves;
    incident.col(column) = Column(waves.incident.data(), rows) / waves.incident[driven[pass]];
    outgoing.col(column++) = Column(waves.outgoing.data(), rows) / waves.incident[driven[pass]];
  }
  const Eigen::MatrixXcd inverse = Eigen::MatrixXcd(incident(open_ports, Eigen::all)).inverse();
  place.waves(Eigen::all, open_passes) = Eigen::MatrixXcd(outgoing * inverse);
  place.echo = echo_of(cell, open_ports, incident * inverse, place);
  for (std::size_t port = 0; port < cell.ports(); ++port) {
    if (!cell.propagates(port, place.wavenumber, place.omega))
      place.waves.row(static_cast<Eigen::Index>(port)).setZero();
  }
  return place;
}

}  // namespace yeenest
