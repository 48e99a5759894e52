#include "src/modes/degeneracy.hpp"

#include <Eigen/Eigenvalues>

#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

/// Less of a measure than this may be the mesh's own asymmetry.
constexpr double least_measure = 0.1;
constexpr int highest_moment = 8;

/// Each measure has a value for each mode of the cluster, and none is much above 1.
using Measures = std::vector<Eigen::VectorXd>;

Eigen::VectorXd charge_on(int conductor, const Cluster& cluster, const CrossSection& section,
                          const Conductors& conductors) {
  return cluster.voltages.transpose() *
         (section.across_line.capacitance * loop_around(section, conductors, conductor).array()).matrix();
}

Measures charges_of(const Cluster& cluster, const CrossSection& section, const Conductors& conductors) {
  Measures charges{Eigen::VectorXd::Zero(cluster.size())};
  for (const int signal : conductors.narrow_signals)
    charges.front() += charge_on(signal, cluster, section, conductors);
  for (const std::vector<int>& signals : {conductors.narrow_signals, conductors.signals}) {
    for (const int signal : signals) charges.push_back(charge_on(signal, cluster, section, conductors));
  }
  const double largest =
      std::ranges::max(charges, {}, [](const Eigen::VectorXd& charge) { return charge.norm(); }).norm();
  for (Eigen::VectorXd& charge : charges) charge /= largest;
  return charges;
}

/// The mixtures that put no charge on a bare frame, and the one that does.
std::vector<Eigen::MatrixXd> frame_last(const Eigen::VectorXd& charge) {
  const Eigen::MatrixXd along = charge.normalized();
  return {Eigen::MatrixXd::Identity(charge.size(), charge.size()) - along * along.transpose(), along};
}

/// About the middle of the line.
void add_moments(const Cluster& cluster, const CrossSection& section, Measures& measures) {
  const int first = std::ranges::min(across(section.aperture->normal));
  const int second = third_axis(first, section.aperture->normal);
  std::vector<Vec3> positions;
  positions.reserve(section.edges.size());
  for (const CrossSection::Edge& edge : section.edges) positions.push_back(edge.position);
  const Vec3 middle = center_of(bounds_of(positions));
  const Eigen::ArrayXd& capacitance = section.across_line.capacitance;
  for (int degree = 0; degree <= highest_moment; ++degree) {
    for (const int component : {first, second}) {
      for (int power = degree; power >= 0; --power) {
        Eigen::VectorXd weights(section.size());
        for (Eigen::Index e = 0; const CrossSection::Edge& edge : section.edges) {
          const Vec3 offset = edge.position - middle;
          weights[e++] = edge.component != component ? 0
                                                     : edge.width * std::pow(offset[first], power) *
                                                           std::pow(offset[second], degree - power);
        }
        const double most = std::sqrt((weights.array().square() / capacitance).sum());
        if (most > 0) measures.emplace_back(cluster.voltages.transpose() * weights / most);
      }
    }
  }
}

/// The mixtures of the cluster that are TE, and those that are TM. A TE mode has all of its cut-off's k² in
/// the curl of E across the line, and a TM mode none.
std::vector<Eigen::MatrixXd> families_of(const Cluster& cluster, const CrossSection& section, double omega) {
  const Eigen::Index count = cluster.size();
  const Eigen::ArrayXd capacitance = section.across_line.capacitance_at(omega);
  const double slowness_squared =
      (capacitance.square() * section.inductance * cluster.voltages.array().square().rowwise().mean()).sum();
  const double cutoff_squared = omega * omega - cluster.beta_squared / slowness_squared;
  if (cutoff_squared < 0.05 * omega * omega) return {Eigen::MatrixXd::Identity(count, count)};
  const Eigen::MatrixXd flux = section.curl * cluster.voltages;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> curls(
      Eigen::MatrixXd(flux.transpose() * section.reluctance.matrix().asDiagonal() * flux));
  const Eigen::Index magnetic = (curls.eigenvalues().array() < cutoff_squared / 2).count();
  return {curls.eigenvectors().rightCols(count - magnetic), curls.eigenvectors().leftCols(magnetic)};
}

}  // namespace

void separate(Cluster& cluster, const CrossSection& section, const Conductors& conductors,
              double angular_frequency, bool has_line_modes) {
  Measures measures = has_line_modes ? charges_of(cluster, section, conductors) : Measures{};
  add_moments(cluster, section, measures);
  // Failing all of those, the field on single edges.
  for (Eigen::Index m = 0; m < cluster.size(); ++m) {
    Eigen::Index edge = 0;
    cluster.voltages.col(m).cwiseAbs().maxCoeff(&edge);
    measures.emplace_back(cluster.voltages.row(edge).normalized());
  }
  for (Eigen::Index m = 0; m < cluster.size(); ++m)
    measures.emplace_back(Eigen::VectorXd::Unit(cluster.size(), m));

  Eigen::MatrixXd mixtures(cluster.size(), cluster.size());
  Eigen::Index chosen = 0;
  const bool has_frame_mode = has_line_modes && conductors.bare_frame && cluster.size() > 1;
  for (const Eigen::MatrixXd& family :
       has_frame_mode ? frame_last(charge_on(conductors.bare_frame.value_or(0), cluster, section, conductors))
                      : families_of(cluster, section, angular_frequency)) {
    Eigen::MatrixXd onto_rest = family * family.transpose();
    for (const Eigen::VectorXd& measure : measures) {
      const Eigen::VectorXd part = onto_rest * measure;
      if (part.norm() < least_measure) continue;
      mixtures.col(chosen) = part.normalized();
      onto_rest -= mixtures.col(chosen) * mixtures.col(chosen).transpose();
      ++chosen;
    }
  }
  cluster.voltages *= mixtures;
  cluster.currents *= mixtures;
}

}  // namespace yeenest
