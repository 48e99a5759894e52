#pragma once

#include <Eigen/SparseCore>
#include <map>

#include "src/modes/harmonic.hpp"

namespace yeenest {

/// The admittance, per metre of line, of each of some edges.
struct Shunts {
  Eigen::ArrayXd capacitance;
  Eigen::ArrayXd conductance;
  std::vector<std::pair<BranchKind, Eigen::ArrayXd>> poles;  ///< each with its weights

  Eigen::ArrayXcd admittance(const Harmonic& harmonic) const;

  /// With what the poles add.
  Eigen::ArrayXd capacitance_at(double angular_frequency) const;
};

/// By body and skin, what multiplies a lossy surface's impedance in each of some faces.
using Surfaces = std::map<std::pair<int, Skin>, Eigen::ArrayXd>;

/// The mesh in front of an aperture, as a line of many wires. With v the voltages of the edges across it and
/// i the currents of the faces beside them, Yee's equations are
///
///     -dv/dz = Z i,   Z = s L + G Yn⁻¹ Gᵀ
///     -di/dz = Y v,   Y = s C + Dᵀ N D / s
///
/// G is the gradient and D the curl. Yn belongs to the edges along the line, one at each node, and N to the
/// faces across it, one in each cell. All values are the scheme's own, so cut cells and rims are in them.
struct CrossSection {
  /// Takes the edges that are free in the aperture's plane and one node further in; of those, only the ones
  /// that `is_kept`, if that is given.
  CrossSection(const Scene& scene, const Aperture& aperture, const std::vector<bool>& is_kept = {});

  struct Edge {
    int component = 0;
    Index3 site{};  ///< in the aperture's plane
    Vec3 position{};
    double length = 0;
    double width = 0;    ///< of its dual face, where that is not pmc
    double outside = 1;  ///< its share outside solid metal
    std::array<int, 2> nodes{};
    double change = 0;           ///< the share by which its capacitance in the plane is another
    bool ends_on_frame = false;  ///< where the line has no metal
  };

  Eigen::Index size() const { return std::ssize(edges); }

  /// The places of a node and of a cell in the arrays below.
  int node_at(const Index3& site) const;
  int cell_at(const Index3& site) const;

  Eigen::ArrayXcd surface_impedances(const Surfaces& surfaces, Eigen::Index count,
                                     const Harmonic& harmonic) const;

  const Scene* scene;
  const Aperture* aperture;
  double cell_size = 0;  ///< along the line, next to the plane

  std::vector<Edge> edges;
  Shunts across_line;           ///< C
  Eigen::ArrayXd inductance;    ///< L
  Eigen::ArrayXd permittivity;  ///< C over what the edge would have in vacuum
  Eigen::ArrayXd permeability;  ///< likewise for L
  Surfaces beside_edges;

  Shunts along_line;               ///< Yn, but for the next
  Eigen::ArrayXd node_reluctance;  ///< 1 / L of the faces between a node and metal edges
  std::vector<bool> is_metal_node;
  std::vector<bool> is_pec_node;
  std::vector<bool> is_bare_node;               ///< on the frame, where the line has no metal
  std::vector<std::array<int, 2>> metal_links;  ///< the nodes at the ends of each metal edge

  Eigen::ArrayXd reluctance;  ///< N
  Surfaces in_cells;

  Eigen::SparseMatrix<double> gradient;
  Eigen::SparseMatrix<double> curl;

  std::optional<Vec3> metal_changes_at;  ///< between the plane and the next node
};

}  // namespace yeenest
