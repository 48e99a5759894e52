#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "src/geometry/box_index.hpp"
#include "src/grid/hierarchy.hpp"
#include "src/materials/scene/aperture.hpp"
#include "src/materials/scene/body.hpp"

namespace yeenest {

/// Above this, in S/m, a medium counts as metal.
constexpr double conductor_threshold = 1e4;

/// What fills a cell, with relative permittivity and permeability. All zero counts for nothing.
struct Medium {
  Vec3 permittivity{};
  Vec3 conductivity{};
  Vec3 inverse_permeability{};

  /// The materials with poles, and the share of the cell that each fills.
  std::vector<std::pair<MediumId, double>> dispersive;

  /// In a cell that a curved surface cuts, what each edge has beyond the least, by edge_of_cell(). Otherwise
  /// empty.
  struct Surplus {
    float permittivity = 0;
    float conductivity = 0;

    bool operator==(const Surplus&) const = default;
  };
  std::vector<Surplus> surplus;

  /// `corner` is from the cell to the edge.
  static int edge_of_cell(int c, const Index3& corner) {
    return 4 * c + 2 * corner[across(c)[0]] + corner[across(c)[1]];
  }

  Surplus surplus_at(int c, const Index3& corner) const {
    return surplus.empty() ? Surplus{} : surplus[edge_of_cell(c, corner)];
  }

  bool operator==(const Medium&) const = default;
};

/// The frequencies over which lossy metal must be right.
struct Band {
  double low = 0;
  double high = 0;

  double middle() const { return (low + high) / 2; }
};

/// A lumped port, part or current. Conformal metal stays connected to its ends.
struct Feed {
  int direction = 2;
  Box box;
};

struct CutCache;

/// The grids and what is in them. It holds nothing per cell, but remembers the cut cells that were asked for.
class Scene {
 public:
  /// With no band, it takes the frequencies that the root's cells resolve.
  Scene(const Case& model, Hierarchy hierarchy, const std::optional<Band>& band = std::nullopt);

  bool is_conformal() const { return is_conformal_; }
  const Band& band() const { return parts_->band; }

  /// False if the staircase is all there is.
  bool has_cuts() const { return is_conformal_ || parts_->has_films; }
  std::shared_ptr<CutCache>& cut_cache() const { return cut_cache_; }
  std::vector<const Feed*> feeds_near(const Box& box) const;
  const std::vector<Aperture>& apertures() const { return parts_->apertures; }

  const Hierarchy& hierarchy() const { return parts_->hierarchy; }
  const std::vector<Medium>& media() const { return parts_->media; }
  const Material& material(MediumId medium) const { return parts_->materials[medium]; }

  static bool is_conductor(const Medium& medium);
  bool is_dispersive(const Body& body) const { return !media()[body.medium].dispersive.empty(); }

  /// A medium with its random values drawn for one cell.
  Medium medium_at(MediumId medium, int grid, const Index3& cell) const;

  /// The least permittivity and permeability that a cell of this medium can have.
  std::array<double, 2> fastest(MediumId medium) const;

  /// In the order of the case's objects, each followed by its periodic images.
  const std::vector<Body>& bodies() const { return parts_->bodies; }

  /// The bodies that may meet a box, in the order of the case.
  std::vector<int> bodies_near(const Box& box) const;
  std::vector<int> bodies_near(const Grid& grid, const IndexBox& cells) const;

  /// Those of them that are not metal, and so may cut it.
  std::vector<int> cutters_near(const Box& box) const;

  /// Whether any body near a box passes a test; it stops at the first, in no fixed order.
  bool any_body_near(const Box& box, const std::function<bool(const Body&)>& test) const;

  /// The same scene with one body left out, to see what difference it makes. It shares all that is large.
  Scene without(int body) const;
  Scene as_staircase() const;

 private:
  struct Parts {
    Hierarchy hierarchy;
    std::vector<Medium> media;
    std::vector<Material> materials;
    std::vector<Body> bodies;
    BoxIndex index = BoxIndex();
    std::vector<int> cutters;
    BoxIndex cutter_index = BoxIndex();
    std::vector<Feed> feeds;
    BoxIndex feed_index = BoxIndex();
    std::vector<Aperture> apertures;
    Band band;
    bool has_films = false;
    std::vector<Object> images = {};
  };

  std::shared_ptr<const Parts> parts_;
  int omitted_ = -1;
  bool is_conformal_;
  mutable std::shared_ptr<CutCache> cut_cache_;
};

}  // namespace yeenest
