#pragma once

#include "src/ports/placed_port.hpp"

namespace yeenest {

/// Where a plane port lies in the root grid, and the medium behind it.
struct PortPlane {
  int direction = 0;  ///< of E, or of its larger part
  int normal = 0;
  int node = 0;
  int facing = 1;
  Box box;
  double cell_size = 0;     ///< of the layer behind the plane
  double permittivity = 0;  ///< in F/m, along E
  double permeability = 0;  ///< in H/m, along H
  Box sheet = {};           ///< of the current that drives it

  int magnetic_axis() const { return third_axis(direction, normal); }
  int cell_behind() const { return facing > 0 ? node - 1 : node; }
  double slowness() const { return std::sqrt(permittivity * permeability); }
};

/// Across the whole grid, at a node of the root.
PortPlane plane_at(const Scene& scene, int normal, int node, int facing, int direction);

/// What keeps the cells just behind a plane from being one lossless medium without poles.
enum class LayerFlaw { none, subgrid, medium };
LayerFlaw flaw_behind(const Scene& scene, const PortPlane& plane);

/// A body that keeps the space behind a plane from being one medium, or null.
const Body* intruder_behind(const Scene& scene, int normal, double position, int facing);

/// A plane across a unit cell, whose sheet of current launches 1 V/m when driven. V and I are the mean E and
/// H times the root of the area, so that their product is the cell's power. H is carried from the cell behind
/// to the front of the plane.
class PlanePort : public PlacedPort {
 public:
  PlanePort(const Case& model, const Scene& scene, const Port& port);

  const PortPlane& plane() const { return plane_; }

  std::string description() const override;
  const PortPlane* cell_plane() const override { return &plane_; }
  Box box() const override { return plane_.box; }
  std::vector<SiteKey> footprint() const override;
  double impedance() const override { return std::sqrt(plane_.permeability / plane_.permittivity); }
  bool is_modal() const override { return true; }
  std::optional<CurrentSource> impressed_current(const Waveform& drive) const override;
  void for_each_term(const Domain& domain, const Substeps& substeps, std::size_t channel,
                     const TermVisitor& visit) const override;
  double drive_current(double pulse) const override { return -root_area() * (sheet_current() * pulse); }
  PortState state(const ChannelValues& values) const override;

 private:
  double root_area() const;
  double sheet_current() const { return -2 / impedance(); }

  PortPlane plane_;
};

}  // namespace yeenest
