#pragma once

#include <functional>

#include "src/materials/conformal/cover.hpp"
#include "src/materials/conformal/cuts.hpp"
#include "src/materials/conformal/metal_form.hpp"

namespace yeenest {

/// An axis that goes on past its ends: with its periodic images, or else with cells like its last.
class EndlessAxis {
 public:
  explicit EndlessAxis(const Axis& axis) : axis_(&axis) {}

  double size(int cell) const;
  double line(int node) const;
  double center(int cell) const { return line(cell) + size(cell) / 2; }
  double dual(int node) const { return (size(node - 1) + size(node)) / 2; }
  int cell_at(double position) const;

  /// The position past which the next node is the nearest. A tie goes to the lower, despite rounding.
  double watershed(int cell) const { return center(cell) + 1e-3 * size(cell); }
  int nearest_node(double position) const;

 private:
  const Axis* axis_;
};

/// The bodies around a small box of sites, and the metal along lines through them.
class Surroundings {
 public:
  struct Near {
    int index = 0;
    const Body* body = nullptr;
    MetalForm form;
  };

  /// The metal on a line inside the root grid, between two positions or more.
  using Scan = std::function<Cover(const Vec3& point, double from, double to)>;

  Surroundings(const Scene& scene, int grid, const IndexBox& sites);

  const Scene& scene() const { return scene_; }
  int grid_index() const { return index_; }
  const Grid& grid() const { return grid_; }
  const EndlessAxis& axis(int a) const { return axes_[a]; }
  Vec3 node(const Index3& site) const;

  /// The sites and some cells around them. Lines are scanned within it.
  const Box& window() const { return window_; }

  /// From the first metal one on, in the order of the case.
  const std::vector<Near>& bodies() const { return bodies_; }
  const Near& body(int index) const { return *std::ranges::lower_bound(bodies_, index, {}, &Near::index); }
  bool has(MetalForm::Kind kind) const;

  /// The displacements that bring periodic images of the root grid into the window; zero is one.
  const std::vector<Vec3>& images() const { return images_; }

  /// How far a line steps aside to see both sides of a surface that it lies in.
  double aside() const { return 10 * grid_.tolerance; }

  /// Metal that meets a wall or an aperture goes on beyond it, and a periodic wall brings that of the other
  /// end.
  Cover across_walls(int axis, Vec3 point, const Scan& scan) const;

  /// What later bodies leave of the solid metal.
  Cover solids(int axis, const Vec3& point) const;

  /// The same with its surface: what any of the lines has that pass just beside this one along some axes.
  Cover solids_touching(int axis, const Vec3& point, std::initializer_list<int> beside) const;

  /// Thin metal that really lies inside a subgrid is the subgrid's to place.
  bool is_left_to_child(const Vec3& point) const;

  /// Whether a point lies in the window of a wave port.
  bool is_in_aperture(const Vec3& point) const;

  /// The nodes at the ends of ports, parts and currents.
  const std::vector<IndexBox>& feed_ends() const { return feed_ends_; }

  /// The edges of each, with their direction.
  const std::vector<std::pair<int, IndexBox>>& feed_edges() const { return feed_edges_; }

  /// Whether an edge is one of their own.
  bool is_in_feed(int component, const Index3& site) const;

 private:
  void find_feeds();
  Cover within_walls(int axis, Vec3 point, const Scan& scan) const;
  void continue_line(const Aperture& aperture, int axis, const Vec3& point, const Scan& scan,
                     Cover& cover) const;

  const Scene& scene_;
  int index_;
  const Grid& grid_;
  std::array<EndlessAxis, 3> axes_;
  Box root_;
  Box window_;
  std::vector<Vec3> images_;
  std::vector<Near> bodies_;
  std::vector<const Near*> solid_layers_;  // the solids, and the volumes after the first of them
  std::vector<const Aperture*> apertures_;
  std::vector<IndexBox> feed_ends_;
  std::vector<std::pair<int, IndexBox>> feed_edges_;
};

/// The mean share of metal on the lines of a face. That share is smooth between the `kinks`, which are
/// positions across the lines.
double mean_share(double from, double to, std::vector<double> kinks,
                  const std::function<double(double)>& share_at);

}  // namespace yeenest
