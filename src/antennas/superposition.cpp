#include "src/antennas/superposition.hpp"

#include <Eigen/LU>

namespace yeenest {
namespace {

using Complex = std::complex<double>;
using Waves = Superposition::Waves;

void add(Waves& sum, Complex share, const Waves& term) {
  sum.resize(term.size());
  for (std::size_t i = 0; i < term.size(); ++i) sum[i] += times(share, term[i]);
}

void add(std::vector<FarVector>& sum, Complex share, const std::vector<FarVector>& term) {
  sum.resize(term.size());
  for (std::size_t i = 0; i < term.size(); ++i) {
    sum[i].theta += times(share, term[i].theta);
    sum[i].phi += times(share, term[i].phi);
  }
}

Complex inner_product(const Waves& a, const Waves& b) {
  Complex sum;
  for (std::size_t i = 0; i < a.size(); ++i) sum += times(std::conj(a[i]), b[i]);
  return sum;
}

double square_integral(const SpherePattern& sphere) {
  const Waves terms = sphere.quadrature_terms();
  return inner_product(terms, terms).real();
}

}  // namespace

Superposition::Superposition(const StoredPasses& passes, std::size_t frequency)
    : passes_(passes), frequency_(frequency) {
  const std::vector<int>& driven = passes.driven();
  Eigen::MatrixXcd incident(driven.size(), passes.count());
  for (Eigen::Index pass = 0; pass < incident.cols(); ++pass) {
    waves_.push_back(passes.waves(pass, frequency));
    for (Eigen::Index row = 0; row < incident.rows(); ++row)
      incident(row, pass) = waves_.back().incident[driven[row] - 1];
  }
  const Eigen::MatrixXcd inverse = incident.rows() == incident.cols()
                                       ? Eigen::MatrixXcd(incident.inverse())
                                       : Eigen::MatrixXcd(incident.adjoint() / incident.squaredNorm());
  for (Eigen::Index port = 0; port < inverse.cols(); ++port)
    shares_.emplace_back(inverse.col(port).begin(), inverse.col(port).end());
}

Waves Superposition::shares_of(const ArrayWeights& weights) const {
  const Waves wanted = weights.waves();
  Waves shares;
  for (std::size_t port = 0; port < shares_.size(); ++port)
    add(shares, wanted[passes_.driven()[port] - 1], shares_[port]);
  return shares;
}

PortWaves Superposition::waves(const ArrayWeights& weights) const {
  PortWaves sum;
  for (auto pass = waves_.begin(); const Complex share : shares_of(weights)) {
    add(sum.incident, share, pass->incident);
    add(sum.outgoing, share, pass++->outgoing);
  }
  return sum;
}

// The power is an integral over the sphere. For a pass, the flux through the box is known too, which is what
// the scheme conserves; so the integral is scaled to agree with that. This also leaves out what a ground
// hides.
Pattern Superposition::pattern(const ArrayWeights& weights) const {
  Pattern sum;
  double fluxes = 0;
  double integrals = 0;
  for (std::size_t pass = 0; const Complex share : shares_of(weights)) {
    const Pattern term = passes_.pattern(pass++, frequency_);
    add(sum.fields, share, term.fields);
    add(sum.at_points.e, share, term.at_points.e);
    add(sum.at_points.h, share, term.at_points.h);
    add(sum.sphere.samples, share, term.sphere.samples);
    sum.sphere.rings = term.sphere.rings;
    fluxes += std::norm(share) * term.radiated_power;
    integrals += std::norm(share) * square_integral(term.sphere);
  }
  sum.radiated_power = square_integral(sum.sphere) * fluxes / integrals;
  const PortWaves at_ports = waves(weights);
  sum.incident_power = passes_.layout().copies() * at_ports.incident_power(weights.driven());
  sum.accepted_power = passes_.layout().copies() * at_ports.accepted_power(weights.driven());
  return sum;
}

std::vector<double> Superposition::envelope_correlations() const {
  const std::vector<int>& driven = passes_.driven();
  std::vector<Waves> fields(driven.size());
  for (std::size_t pass = 0; pass < passes_.count(); ++pass) {
    const Waves terms = passes_.sphere(pass, frequency_).quadrature_terms();
    for (std::size_t port = 0; port < fields.size(); ++port) add(fields[port], shares_[port][pass], terms);
  }
  const std::size_t n = passes_.ports();
  std::vector<double> correlations(n * n, NAN);
  std::vector<double> squares;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    squares.push_back(inner_product(fields[i], fields[i]).real());
    for (std::size_t j = 0; j <= i; ++j) {
      correlations[(driven[i] - 1) * n + driven[j] - 1] = correlations[(driven[j] - 1) * n + driven[i] - 1] =
          std::norm(inner_product(fields[i], fields[j])) / (squares[i] * squares[j]);
    }
  }
  return correlations;
}

// The ports' fields may differ in polarisation. So each is put in phase with their sum, until that has
// stopped growing.
std::vector<double> Superposition::phases_towards(double theta, double phi) const {
  std::vector<Waves> fields(shares_.size());
  for (std::size_t pass = 0; pass < passes_.count(); ++pass) {
    const FarVector field = passes_.sphere(pass, frequency_).at(theta, phi);
    for (std::size_t port = 0; port < fields.size(); ++port)
      add(fields[port], shares_[port][pass], {field.theta, field.phi});
  }
  Waves sum =
      std::ranges::max(fields, {}, [](const Waves& field) { return inner_product(field, field).real(); });
  std::vector<double> turns(fields.size());
  for (int round = 0; round < 20; ++round) {
    Waves next;
    for (std::size_t port = 0; port < fields.size(); ++port) {
      turns[port] = std::arg(inner_product(fields[port], sum));
      add(next, std::polar(1.0, turns[port]), fields[port]);
    }
    sum = next;
  }
  std::vector<double> phases(passes_.ports());
  for (std::size_t port = 0; port < fields.size(); ++port)
    phases[passes_.driven()[port] - 1] = std::remainder((turns[port] - turns.front()) / degree, 360);
  return phases;
}

}  // namespace yeenest
