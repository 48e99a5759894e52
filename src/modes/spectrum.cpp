#include "src/modes/spectrum.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <numeric>

#include "src/stability/nearest_subspace.hpp"

namespace yeenest {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

/// The mesh parts modes that are degenerate as drawn by less than this share of beta², or of the cut-off's
/// k² if that is more.
constexpr double degeneracy = 5e-3;

/// The lossless line at one frequency.
class LineEquations {
 public:
  LineEquations(const CrossSection& section, double omega)
      : section_(section),
        omega_squared_(omega * omega),
        capacitance_(section.across_line.capacitance_at(omega)),
        node_elastance_(section.along_line.capacitance_at(omega)) {
    if (capacitance_.minCoeff() <= 0) throw ModeFault::negative_permittivity;
    for (Eigen::Index node = 0; node < node_elastance_.size(); ++node) {
      const double net = node_elastance_[node] - section.node_reluctance[node] / omega_squared_;
      node_elastance_[node] = section.is_metal_node[node] || net == 0 ? 0 : 1 / net;
    }
    top_ = omega_squared_ * most_slowness_squared(section, omega);
  }

  /// No mode has a larger beta², but for what cut cells add.
  double top() const { return top_; }
  double shift() const { return 1.1 * top_; }

  /// -Z Y less the shift. D G is zero away from metal, and is formed first so that it is exactly so.
  Eigen::SparseMatrix<double, Eigen::RowMajor> shifted() const {
    const Sparse flux = section_.reluctance.matrix().asDiagonal() * section_.curl;
    const Sparse loops = Sparse(section_.curl * section_.gradient).pruned();
    const Sparse charge = Sparse(section_.gradient.transpose()) * capacitance_.matrix().asDiagonal();
    const Sparse net_charge = charge - Sparse(Sparse(loops.transpose()) * flux) / omega_squared_;
    const Sparse potential = Sparse(node_elastance_.matrix().asDiagonal() * net_charge).pruned();
    const Sparse curl_curl = Sparse(section_.curl.transpose()) * flux;
    Sparse diagonal(section_.size(), section_.size());
    diagonal.setIdentity();
    diagonal.coeffs() = omega_squared_ * section_.inductance * capacitance_ - shift();
    const Sparse magnetic = section_.inductance.matrix().asDiagonal() * curl_curl;
    const Sparse electric = section_.gradient * potential;
    return Sparse(diagonal - magnetic - electric);
  }

  /// A mode's currents go with Y v.
  Cluster cluster(const Eigen::MatrixXd& span) const {
    const Eigen::VectorXd root = capacitance_.sqrt();
    Eigen::MatrixXd basis = root.asDiagonal() * span;
    for (Eigen::Index m = 0; m < basis.cols(); ++m) {
      for (int twice = 0; twice < 2; ++twice)
        basis.col(m) -= basis.leftCols(m) * (basis.leftCols(m).transpose() * basis.col(m)).eval();
      basis.col(m).normalize();
    }
    Cluster found{.voltages = root.cwiseInverse().asDiagonal() * basis};
    const Eigen::MatrixXd flux = section_.reluctance.matrix().asDiagonal() * (section_.curl * found.voltages);
    const Eigen::MatrixXd charging = capacitance_.matrix().asDiagonal() * found.voltages -
                                     section_.curl.transpose() * flux / omega_squared_;
    found.currents = charging * Eigen::MatrixXd(found.voltages.transpose() * charging).inverse();
    return found;
  }

 private:
  const CrossSection& section_;
  double omega_squared_;
  Eigen::ArrayXd capacitance_;
  Eigen::ArrayXd node_elastance_;
  double top_ = 0;
};

Eigen::ArrayXd slowness_squared(const CrossSection& section, double omega) {
  return section.across_line.capacitance_at(omega) / section.across_line.capacitance * section.permittivity *
         section.permeability / (c0 * c0);
}

/// Those of the first `count` eigenvalues. The last may lack members, so it is left out unless it is the
/// line's last.
std::vector<Cluster> clusters_in(const LineEquations& line, const Subspace& subspace, Eigen::Index size,
                                 int count) {
  const Eigen::Map<const Eigen::MatrixXd> basis(subspace.basis.data(), size, subspace.dimension);
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(
      Eigen::Map<const Eigen::MatrixXd>(subspace.inverse.data(), subspace.dimension, subspace.dimension));
  if (solver.info() != Eigen::Success) throw ModeFault::unconverged;
  const Eigen::ArrayXcd values = line.shift() + solver.eigenvalues().array().inverse();
  std::vector<int> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](int i) { return values[i].real(); });
  order.resize(std::min<std::size_t>(order.size(), count));
  std::vector<Cluster> clusters;
  for (auto first = order.begin(), end = first; first != order.end(); first = end) {
    const double value = values[*first].real();
    const double margin = degeneracy * std::max(line.top(), line.top() - value);
    end = std::find_if(first, order.end(), [&](int i) { return values[i].real() < value - margin; });
    if (end == order.end() && std::ssize(order) < size) break;
    const std::vector members(first, end);
    clusters.push_back(line.cluster(basis * solver.pseudoEigenvectors()(Eigen::all, members)));
    clusters.back().beta_squared = value;
    clusters.back().is_complex =
        std::ranges::any_of(members, [&](int i) { return std::abs(values[i].imag()) > margin; });
  }
  return clusters;
}

}  // namespace

double most_slowness_squared(const CrossSection& section, double angular_frequency) {
  return slowness_squared(section, angular_frequency).maxCoeff();
}

double least_slowness_squared(const CrossSection& section, double angular_frequency) {
  return slowness_squared(section, angular_frequency).minCoeff();
}

std::vector<Cluster> find_clusters(const CrossSection& section, double angular_frequency, int count) {
  const LineEquations line(section, angular_frequency);
  const Eigen::SparseMatrix<double, Eigen::RowMajor> matrix = line.shifted();
  const auto entries = static_cast<std::size_t>(matrix.nonZeros());
  const SparseRows rows{{matrix.outerIndexPtr(), section.edges.size() + 1},
                        {matrix.innerIndexPtr(), entries},
                        {matrix.valuePtr(), entries}};
  for (int sought = count + 2;; sought += sought / 2) {
    const std::optional<Subspace> subspace = nearest_subspace(rows, sought);
    if (!subspace) throw ModeFault::unconverged;
    std::vector<Cluster> clusters = clusters_in(line, *subspace, section.size(), sought);
    Eigen::Index found = 0;
    for (const Cluster& cluster : clusters) found += cluster.size();
    if (found >= count || sought >= section.size()) return clusters;
  }
}

}  // namespace yeenest
