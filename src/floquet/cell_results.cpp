#include "src/floquet/cell_results.hpp"

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/case/cell/incidence.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;
constexpr Complex no_value{NAN, NAN};

/// Zero for a wave that does not propagate.
Complex leaving(const UnitCell& cell, const CellResponse& response, std::size_t row, std::size_t pass) {
  if (!cell.propagates(row, response.wavenumber, response.omega)) return 0;
  return response.waves(static_cast<Eigen::Index>(row), static_cast<Eigen::Index>(pass));
}

/// Below its cut-off a wave port has waves, but they are no measure of power.
bool carries_power(const UnitCell& cell, const CellResponse& response, std::size_t row) {
  if (row < cell.ports() &&
      std::abs(response.effective_indices[row].imag()) > response.effective_indices[row].real())
    return false;
  return cell.propagates(row, response.wavenumber, response.omega);
}

double power_of(const UnitCell& cell, const CellResponse& response, int side, std::size_t order,
                std::size_t pass) {
  const std::size_t te = cell.row_of({side, order});
  return std::norm(leaving(cell, response, te, pass)) + std::norm(leaving(cell, response, te + 1, pass));
}

/// The columns are the incoming waves of right and left hand, in place of each pair of plane ports. Their
/// conjugates are the outgoing ones.
std::optional<Eigen::MatrixXcd> circular_basis(const Case& model, const UnitCell& cell) {
  const auto n = static_cast<Eigen::Index>(cell.ports());
  std::optional<Eigen::MatrixXcd> basis;
  for (Eigen::Index first = 0; first < n; ++first) {
    const std::optional<int> side = cell.side_of(first);
    for (Eigen::Index second = first + 1; side && second < n; ++second) {
      if (cell.side_of(second) != side) continue;
      const Vec3 turn = cross(tangential_field_of(model, model.ports[first]),
                              tangential_field_of(model, model.ports[second]));
      const Complex lag(0, turn[cell.normal()] * cell.plane_of(*side).facing > 0 ? -1 : 1);
      if (!basis) basis = Eigen::MatrixXcd::Identity(n, n);
      (*basis)(first, first) = (*basis)(first, second) = std::sqrt(0.5);
      (*basis)(second, first) = std::sqrt(0.5) * lag;
      (*basis)(second, second) = -std::sqrt(0.5) * lag;
    }
  }
  return basis;
}

}  // namespace

CellResults::CellResults(const Case& model, const UnitCell& cell, std::vector<CellResponse> responses)
    : model_(model), cell_(cell), responses_(std::move(responses)) {
  std::vector<bool> is_listed(cell.orders().size());
  for (const OrderWave& wave : cell.waves()) {
    for (const CellResponse& response : responses_) {
      if (cell.cosine(wave, response.wavenumber, response.omega).real() > 0) is_listed[wave.order] = true;
    }
  }
  for (std::size_t order = 0; order < is_listed.size(); ++order) {
    if (order == 0 || is_listed[order]) listed_.push_back(order);
  }
}

double CellResults::absorption(const UnitCell& cell, const CellResponse& response, std::size_t pass) {
  if (!carries_power(cell, response, response.driven[pass])) return NAN;
  double left = 1;
  for (std::size_t row = 0; row < cell.rows(); ++row) {
    if ((row >= cell.ports() || !cell.side_of(row)) && carries_power(cell, response, row))
      left -= std::norm(leaving(cell, response, row, pass));
  }
  return left;
}

double CellResults::power_without_port(const CellResponse& response, std::size_t pass) const {
  if (!carries_power(cell_, response, response.driven[pass])) return NAN;
  double power = 0;
  for (const std::size_t order : listed_) {
    for (const int side : {0, 1}) {
      if (cell_.has_port_on(side)) power += power_of(cell_, response, side, order, pass);
    }
    for (std::size_t to = 0; to < cell_.ports(); ++to) {
      if (cell_.side_of(to)) power -= std::norm(amplitude(response, to, pass, order));
    }
  }
  return power;
}

Complex CellResults::amplitude(const CellResponse& response, std::size_t to, std::size_t pass,
                               std::size_t order) const {
  const std::optional<int> side = cell_.side_of(to);
  if (!side) return order == 0 ? leaving(cell_, response, to, pass) : 0;
  const auto [te, tm] = cell_.shares_of(to, order, response.wavenumber);
  const std::size_t row = cell_.row_of({*side, order});
  return te * leaving(cell_, response, row, pass) + tm * leaving(cell_, response, row + 1, pass);
}

/// Of a plane port it is the ratio of tangential E and H.
Complex CellResults::reference(const CellResponse& response, std::size_t port) const {
  const std::optional<int> side = cell_.side_of(port);
  if (!side) return response.references[port];
  const PortPlane plane = cell_.plane_of(*side);
  const Complex cosine = cell_.cosine(port, response.wavenumber, response.omega);
  return std::sqrt(plane.permeability / plane.permittivity) *
         (model_.ports[port].polarization == Polarization::te ? 1.0 / cosine : cosine);
}

void CellResults::add_to(Scattering& scattering) const {
  const std::vector<std::size_t>& driven = responses_.front().driven;
  for (std::size_t pass = 0; pass < driven.size(); ++pass) {
    std::vector<PortSpectra> ports(cell_.ports());
    std::vector<double> settled_to;
    for (const CellResponse& response : responses_) {
      settled_to.push_back(response.settled_to);
      for (std::size_t to = 0; to < ports.size(); ++to) {
        const Complex incident = to == driven[pass] ? 1 : 0;
        const Complex outgoing = leaving(cell_, response, to, pass);
        const Complex impedance = reference(response, to);
        const double root = impedance.real() > 0 ? std::sqrt(impedance.real()) : NAN;
        ports[to].voltage.push_back((std::conj(impedance) * incident + impedance * outgoing) / root);
        ports[to].current.push_back((incident - outgoing) / root);
        ports[to].incident.push_back(incident);
        ports[to].outgoing.push_back(outgoing);
        ports[to].reference.push_back(impedance);
        ports[to].effective_index.push_back(response.effective_indices[to]);
      }
    }
    scattering.add_pass(static_cast<int>(driven[pass]) + 1, std::move(ports), std::move(settled_to));
  }
}

void CellResults::write_orders(Hdf5File& file) const {
  const std::size_t n = cell_.ports();
  const std::size_t orders = listed_.size();
  std::vector<Complex> amplitudes(responses_.size() * n * n * orders, no_value);
  std::vector<double> powers(responses_.size() * 2 * n * orders, NAN);
  std::vector<double> absorbed(responses_.size() * n, NAN);
  for (std::size_t f = 0; f < responses_.size(); ++f) {
    const CellResponse& response = responses_[f];
    for (std::size_t pass = 0; pass < static_cast<std::size_t>(response.waves.cols()); ++pass) {
      const std::size_t from = response.driven[pass];
      absorbed[f * n + from] = absorption(cell_, response, pass);
      for (std::size_t order = 0; order < orders; ++order) {
        for (std::size_t to = 0; to < n; ++to)
          amplitudes[((f * n + to) * n + from) * orders + order] =
              amplitude(response, to, pass, listed_[order]);
        for (const int side : {0, 1}) {
          if (cell_.misses_power_on(side)) continue;
          powers[((f * 2 + side) * n + from) * orders + order] =
              cell_.sides()[side] ? power_of(cell_, response, side, listed_[order], pass) : 0;
        }
      }
    }
  }
  std::vector<double> efficiencies(amplitudes.size());
  std::ranges::transform(amplitudes, efficiencies.begin(), [](Complex wave) { return std::norm(wave); });
  std::vector<int> names;
  for (const std::size_t order : listed_)
    names.insert(names.end(), cell_.orders()[order].begin(), cell_.orders()[order].end());
  const auto ports = static_cast<std::int64_t>(n);
  file.put("/floquet/orders", {std::ssize(listed_), 2}, names.data());
  file.put("/floquet/amplitude", {std::ssize(responses_), ports, ports, std::ssize(listed_)},
           amplitudes.data());
  file.put("/floquet/efficiency", {std::ssize(responses_), ports, ports, std::ssize(listed_)},
           efficiencies.data());
  file.put("/floquet/power", {std::ssize(responses_), 2, ports, std::ssize(listed_)}, powers.data());
  file.put("/floquet/absorption", {std::ssize(responses_), ports}, absorbed.data());
}

void CellResults::write_directions(Hdf5File& file) const {
  std::vector<double> angles;
  for (const CellResponse& response : responses_) {
    for (const int side : {0, 1}) {
      for (const std::size_t order : listed_) {
        const double cosine =
            cell_.sides()[side] ? cell_.cosine({side, order}, response.wavenumber, response.omega).real() : 0;
        const Vec2 along = cell_.diffraction().on_grid(cell_.orders()[order], response.wavenumber);
        angles.push_back(cosine > 0 ? std::acos(cosine) * 180 / pi : NAN);
        angles.push_back(cosine > 0 ? std::atan2(along[1] + 0.0, along[0] + 0.0) * 180 / pi : NAN);
      }
    }
  }
  file.put("/floquet/direction", {std::ssize(responses_), 2, std::ssize(listed_), 2}, angles.data());
}

void CellResults::write_circular(Hdf5File& file) const {
  const std::optional<Eigen::MatrixXcd> basis = circular_basis(model_, cell_);
  if (!basis) return;
  const Eigen::Index n = basis->rows();
  std::vector<Complex> values;
  for (const CellResponse& response : responses_) {
    Eigen::MatrixXcd s = Eigen::MatrixXcd::Zero(n, n);
    Eigen::VectorXd is_unknown = Eigen::VectorXd::Ones(n);
    if (response.waves.size() > 0) {
      s(Eigen::all, response.driven) = response.waves.topRows(n);
      is_unknown(response.driven).setZero();
    }
    const Eigen::MatrixXcd circular = basis->transpose() * s * *basis;
    for (Eigen::Index entry = 0; entry < n * n; ++entry) {
      const bool is_known = is_unknown.dot(basis->col(entry % n).cwiseAbs()) == 0;
      values.push_back(is_known ? circular(entry / n, entry % n) : no_value);
    }
  }
  file.put("/floquet/s_circular", {std::ssize(responses_), n, n}, values.data());
}

void CellResults::write(Hdf5File& file, const std::vector<double>& runs) const {
  const auto put_wavevectors = [&](const char* name, const std::vector<double>& wavenumbers) {
    std::vector<Vec3> vectors(wavenumbers.size());
    std::ranges::transform(wavenumbers, vectors.begin(), [&](double k) { return k * azimuth_of(model_); });
    file.put(name, {std::ssize(vectors), 3}, vectors.front().data());
  };
  file.put("/floquet/frequency", model_.s_parameters->frequencies);
  put_wavevectors("/floquet/wavevector", each_of(responses_, &CellResponse::wavenumber));
  write_orders(file);
  write_directions(file);
  write_circular(file);
  if (runs.empty()) return;
  const FloquetSettings settings = model_.floquet.value_or(FloquetSettings{});
  file.put("/floquet/incidence", std::vector{settings.theta.value_or(0), settings.phi});
  put_wavevectors("/floquet/run_wavevectors", runs);
  file.put("/floquet/interpolation_error", each_of(responses_, &CellResponse::interpolation_error));
}

}  // namespace yeenest
