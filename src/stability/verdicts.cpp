#include "src/stability/verdicts.hpp"

#include <cmath>

#include "src/materials/scene/poles.hpp"
#include "src/scheme/interface/interface_rule.hpp"

namespace yeenest {
namespace {

/// Kept below a singular-value limit, which is computed and not proven.
constexpr double singular_value_margin = 1e-4;

}  // namespace

/// The cell-wise limit is proven, so it stands wherever the computed one is no better.
double safe_step(const RegionReport& region) {
  return std::max(region.classical_limit,
                  region.singular_value_limit.value_or(0) * (1 - singular_value_margin));
}

std::vector<Verdict> verdicts_of(const Case& model, const Hierarchy& hierarchy,
                                 const std::vector<RegionReport>& regions,
                                 const std::vector<std::string>& circuits, bool has_lossy_metal,
                                 const AbsorberProfiles& absorber) {
  std::vector<Verdict> verdicts;
  for (int index = 0; index < hierarchy.size(); ++index) {
    const Grid& grid = hierarchy[index];
    const double step = safe_step(regions[index]);
    verdicts.push_back({"region " + grid.name, true, std::isfinite(step) ? std::optional(step) : std::nullopt,
                        "R > 0 below its limit, and no conductivity is negative"});
    if (index == 0) continue;
    verdicts.push_back({"interface of " + grid.name, true, std::nullopt, coupling_of(grid).why_dissipative});
    if (regions[index].substeps == 1) continue;
    verdicts.push_back({"link of " + grid.name, true, std::nullopt,
                        "its filter keeps a wave's power going down, and cannot raise it going up"});
  }
  const char* passive = "passive, and the trapezoidal rule keeps it so";
  for (const auto& [name, material] : model.materials) {
    if (!poles_of(material).empty()) verdicts.push_back({"poles of " + name, true, std::nullopt, passive});
  }
  for (const std::string& circuit : circuits) verdicts.push_back({circuit, true, std::nullopt, passive});
  verdicts.push_back({"walls and metal", true, std::nullopt,
                      "no energy crosses pec or pmc, and a periodic seam returns it"});
  if (has_lossy_metal) verdicts.push_back({"loss in metal", true, std::nullopt, passive});
  bool has_cpml = false;
  for (const int a : axes) {
    for (const int side : {0, 1})
      has_cpml =
          has_cpml || (!hierarchy.absorber(a, side).empty() && absorber[a][side].kind != Absorber::passive);
  }
  if (has_passive_wall(absorber)) {
    verdicts.push_back({has_cpml ? "passive walls of the absorber" : "absorber", true, std::nullopt,
                        "longer cells, with electric and magnetic conductivity that is not negative"});
  }
  if (has_cpml) {
    verdicts.push_back(
        {"absorber", false, std::nullopt, "outside the proof; energy.audit measures the supply into it"});
  }
  return verdicts;
}

}  // namespace yeenest
