#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "src/mesh/box_index.hpp"
#include "src/mesh/hierarchy.hpp"

namespace yeenest {

/// What fills a cell, with relative permittivity and permeability. All zero counts for nothing.
struct Medium {
  Vec3 permittivity{};
  Vec3 conductivity{};
  Vec3 inverse_permeability{};
};

using MediumId = std::uint32_t;
constexpr MediumId no_medium = 0;  ///< covered by a subgrid, or outside the grid
constexpr MediumId pmc_medium = 1;
constexpr MediumId vacuum_medium = 2;
constexpr MediumId pec_medium = 3;

/// An object of the case, ready for sampling.
struct Body {
  Box bounds;
  MediumId medium = vacuum_medium;
};

/// The grids and what is in them. It holds nothing per cell.
class Scene {
 public:
  Scene(const Case& model, Warnings& warnings);

  const Hierarchy& hierarchy() const { return hierarchy_; }
  const std::vector<Medium>& media() const { return media_; }
  const std::optional<RandomMaterial>& randomness(MediumId medium) const { return randomness_[medium]; }

  /// The least permittivity and permeability that a cell of this medium can have.
  std::array<double, 2> fastest(MediumId medium) const;

  /// Body i is object i of the case.
  const std::vector<Body>& bodies() const { return bodies_; }

  /// The bodies that may meet a box of cells, in the order of the case.
  std::vector<int> bodies_near(const Grid& grid, const IndexBox& cells) const;

 private:
  Hierarchy hierarchy_;
  std::vector<Medium> media_;
  std::vector<std::optional<RandomMaterial>> randomness_;
  std::vector<Body> bodies_;
  BoxIndex index_;
};

}  // namespace yeenest
