// The unknowns are the coarse edges. A fine edge is constant along them and linear across them, with weights
// w = 1 - |offset| / r, and a coarse edge takes w of each follower's mass, loss and right-hand side.

#include "src/scheme/interface/interface_rule.hpp"

namespace yeenest {
namespace {

InterfaceSystem system_at(const InterfaceGeometry& geometry, int c, const Index3& coarse_site) {
  const SiteKey coarse{geometry.fine().parent, c, coarse_site};
  InterfaceSystem::Unknown unknown{coarse, {{coarse}}};
  for (const Strand& strand : geometry.strands_near(c, coarse_site, 1)) {
    const double ratio = geometry.fine().ratio[across(c)[strand.face]];
    unknown.equations.push_back(
        {{geometry.subgrid(), c, strand.site}, 1 - std::abs(strand.offset) / ratio, strand.lag});
  }
  return {{std::move(unknown)}, {}};
}

Following following_at(const InterfaceGeometry& geometry, int c, const Index3& fine_site) {
  const auto leader = [&](const Index3& site) {
    return Following::Leader{{geometry.fine().parent, c, geometry.parent().lattice.wrapped(site)}, site};
  };
  const auto [below, offset] = geometry.coarse_below(fine_site);
  for (const int a : across(c)) {
    if (offset[a] == 0) continue;
    return {{leader(below), leader(moved(below, a, 1))},
            static_cast<double>(offset[a]) / geometry.fine().ratio[a]};
  }
  return {{leader(below), leader(below)}, 0};
}

}  // namespace

Coupling conforming_coupling() {
  return {system_at, following_at, "conforming: its lumping stores and loses, and never supplies"};
}

}  // namespace yeenest
