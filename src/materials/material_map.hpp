#pragma once

#include "src/base/constants.hpp"
#include "src/materials/cell_media.hpp"
#include "src/materials/conformal/cut_map.hpp"
#include "src/materials/metal_edges.hpp"

namespace yeenest {

/// Means over an edge's dual volume, to which covered and pmc cells add nothing.
struct EdgeMedium {
  double permittivity = 0;  ///< in F/m: the mass m over the volume
  double conductivity = 0;  ///< the loss s over the volume
  bool is_metal = false;
  double film_conductivity = 0;  ///< the part of `conductivity` that a film on the edge itself gives
};

/// The materials of the edges and faces at a box of sites, assembled from the cells around them.
/// A value does not depend on the box that it was computed in.
class MaterialMap {
 public:
  MaterialMap(const Scene& scene, int grid, const IndexBox& sites);

  const CellMedia& cells() const { return cells_; }
  const MetalEdges& metal() const { return metal_; }

  const CutMap& cuts() const { return cuts_; }

  /// What conformal metal does to an edge and to a face. edge() and reluctivity() include it.
  EdgeCut cut_edge(int component, const Index3& site) const;
  double cut_area(int component, const Index3& site) const;

  EdgeMedium edge(int component, const Index3& site) const;

  /// The mean of 1 / mu over a face's dual volume, in m/H.
  double reluctivity(int component, const Index3& site) const;

  /// The same, if each cell has the relative 1 / mu that `inverse_permeability(cell)` gives.
  template <class CellValue>
  double reluctivity(int component, const Index3& site, CellValue inverse_permeability) const {
    return node_mean(component, site[component], inverse_permeability(moved(site, component, -1)),
                     inverse_permeability(site)) /
           mu0 / cut_area(component, site);
  }

  /// The share of a sample's dual volume that lies in cells that count.
  double live_share(Field field, int component, const Index3& site) const;

  /// The mean of `value(cell)` over the four cells around an edge. It is exact where they agree.
  template <class CellValue>
  double edge_mean(int component, const Index3& site, CellValue value) const {
    const int a = across(component)[0];
    const int b = across(component)[1];
    const auto along_a = [&](const Index3& cell) {
      return node_mean(a, site[a], value(moved(cell, a, -1)), value(cell));
    };
    return node_mean(b, site[b], along_a(moved(site, b, -1)), along_a(site));
  }

 private:
  double node_mean(int axis, int node, double below, double above) const;

  const Grid* grid_;
  CellMedia cells_;
  MetalEdges metal_;
  CutMap cuts_;
};

}  // namespace yeenest
