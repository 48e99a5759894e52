#pragma once

#include <array>
#include <vector>

#include "src/materials/cell_media.hpp"

namespace yeenest {

/// The edges, at a box of sites, that lie on a pec wall or the frame of an aperture, or in or beside what
/// remains of pec objects.
class MetalEdges {
 public:
  /// `cells` covers the cells around the sites.
  MetalEdges(const Scene& scene, int grid, const IndexBox& sites, const CellMedia& cells,
             bool with_walls = true);

  bool operator==(const MetalEdges&) const = default;

  bool operator()(int component, const Index3& site) const {
    return !is_metal_[component].empty() && is_metal_[component][sites_.position(site)] != 0;
  }

  /// Calls visit(i) for each metal edge among the `count` that lie i sites from `first` along an axis.
  template <class Visit>
  void for_each_along(int component, const Index3& first, int axis, int count, Visit visit) const {
    if (is_metal_[component].empty()) return;
    const std::uint8_t* flags = &is_metal_[component][sites_.position(first)];
    const std::int64_t stride = sites_.position(moved(first, axis, 1)) - sites_.position(first);
    for (int i = 0; i < count; ++i) {
      if (flags[i * stride] != 0) visit(i);
    }
  }

 private:
  void mark(int component, const Index3& site);

  IndexBox sites_;
  std::array<std::vector<std::uint8_t>, 3> is_metal_;
};

}  // namespace yeenest
