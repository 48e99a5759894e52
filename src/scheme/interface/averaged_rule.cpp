// The paper's rule. Each strand is an unknown, and the coarse E is the mean of the strands across its dual
// length, weighted by their dual lengths. On a box edge that holds on both faces, as in the paper's appendix.

#include "src/scheme/interface/interface_rule.hpp"

namespace yeenest {
namespace {

InterfaceSystem system_at(const InterfaceGeometry& geometry, int c, const Index3& coarse_site) {
  InterfaceSystem system;
  const auto add_unknown = [&](const SiteKey& key, double lag) {
    system.unknowns.push_back({key, {{key, 1, lag}}});
  };
  add_unknown({geometry.fine().parent, c, coarse_site}, 0);
  const std::vector<Strand> strands = geometry.strands_near(c, coarse_site, 0.5);
  for (const Strand& strand : strands) add_unknown({geometry.subgrid(), c, strand.site}, strand.lag);

  for (const int face : {0, 1}) {
    if (!geometry.extends(c, coarse_site, face)) continue;
    const int a = across(c)[face];
    std::vector<double> weights{0};
    for (const Strand& strand : strands) {
      weights.push_back(
          strand.offset == 0 || strand.face == face ? geometry.fine().axis[a].dual(strand.site[a]) : 0);
      weights.front() -= weights.back();
    }
    const double length = -weights.front();
    for (double& weight : weights) weight /= length;
    system.conditions.push_back(std::move(weights));
  }
  return system;
}

Following following_at(const InterfaceGeometry& geometry, int c, const Index3& fine_site) {
  const auto [below, offset] = geometry.coarse_below(fine_site);
  Following::Leader own{{geometry.subgrid(), c, moved(fine_site, c, -offset[c])}, below};
  for (const int a : across(c)) own.coarse_site[a] += 2 * offset[a] > geometry.fine().ratio[a] ? 1 : 0;
  return {{own, own}, 0};
}

}  // namespace

Coupling averaged_coupling() { return {system_at, following_at, "averaged: its net supply is zero"}; }

}  // namespace yeenest
