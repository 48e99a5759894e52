#pragma once

#include <variant>

#include "src/mesh/enclosure.hpp"
#include "src/mesh/gap.hpp"
#include "src/mesh/port_plane.hpp"

namespace yeenest {

/// Where a case's ports, lumped parts and surfaces lie in the mesh.
struct Features {
  /// Throws InputError.
  Features(const Case& model, const Scene& scene, Warnings& warnings);

  std::vector<double> port_impedances() const;

  const Case& model;
  std::vector<std::variant<Gap, PortPlane>> ports;
  std::vector<Gap> lumped;
  std::vector<Enclosure> total_field_boxes;
  std::optional<Enclosure> far_field_box;
};

}  // namespace yeenest
