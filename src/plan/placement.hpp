#pragma once

#include "src/grid/huygens_box.hpp"
#include "src/ports/placed_port.hpp"

namespace yeenest {

/// Where a case's ports, lumped parts and surfaces lie in the mesh. The checks say whether they can work
/// there.
struct Placement {
  /// Collective.
  Placement(const Case& model, const Scene& scene, const Communicator& ranks);

  std::shared_ptr<WaveLines> lines;
  PlacedPorts ports;
  double mode_seconds = 0;
  std::vector<Gap> lumped;
  std::vector<HuygensBox> tfsf_boxes;       ///< each in the finest grid that holds it
  std::optional<HuygensBox> far_field_box;  ///< on the root grid's lines
};

}  // namespace yeenest
