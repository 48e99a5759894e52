#include "src/grid/interface_geometry.hpp"

#include <cmath>

namespace yeenest {

std::vector<IndexBox> InterfaceGeometry::surface(const IndexBox& cells, int component) const {
  IndexBox rest = cells.edges(component);
  for (const int a : axes) {
    if (fine_.axis[a].periodic()) rest.hi[a] = cells.hi[a];
  }
  std::vector<IndexBox> layers;
  for (const int normal : across(component)) {
    if (fine_.is_interface[normal][0]) layers.push_back(rest.layer(normal, rest.lo[normal]++));
    if (fine_.is_interface[normal][1]) layers.push_back(rest.layer(normal, --rest.hi[normal]));
  }
  return layers;
}

bool InterfaceGeometry::extends(int component, const Index3& coarse_site, int face) const {
  const int normal = across(component)[1 - face];
  return (fine_.is_interface[normal][0] && coarse_site[normal] == fine_.in_parent.lo[normal]) ||
         (fine_.is_interface[normal][1] && coarse_site[normal] == fine_.in_parent.hi[normal]);
}

Index3 InterfaceGeometry::strand_on(const Index3& coarse_site) const {
  Index3 site = coarse_site - fine_.in_parent.lo;
  for (const int a : axes) site[a] *= fine_.ratio[a];
  return site;
}

std::vector<Strand> InterfaceGeometry::strands_near(int component, const Index3& coarse_site,
                                                    double reach) const {
  const Index3 center = strand_on(coarse_site);
  std::vector<Strand> strands{{center, 0, 0}};
  for (const int face : {0, 1}) {
    if (!extends(component, coarse_site, face)) continue;
    const int a = across(component)[face];
    const int most = static_cast<int>(std::ceil(reach * fine_.ratio[a])) - 1;
    for (int offset = -most; offset <= most; ++offset) {
      const Index3 site = fine_.lattice.wrapped(moved(center, a, offset));
      if (offset != 0 && fine_.cells().nodes().contains(site))
        strands.push_back({site, face, offset, fine_.lattice.lag_at(moved(center, a, offset))});
    }
  }
  return strands;
}

std::pair<Index3, Index3> InterfaceGeometry::coarse_below(const Index3& fine_site) const {
  const Index3 site = fine_.lattice.wrapped(fine_site);
  Index3 coarse = fine_.in_parent.lo;
  Index3 offset{};
  for (const int a : axes) {
    coarse[a] += site[a] / fine_.ratio[a];
    offset[a] = site[a] % fine_.ratio[a];
  }
  return {coarse, offset};
}

}  // namespace yeenest
