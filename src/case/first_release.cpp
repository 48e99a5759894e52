#include "src/case/first_release.hpp"

#include <fmt/format.h>

#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

std::uint64_t hash_of(const Material& material) {
  Hasher hasher;
  hasher.add(material);
  return hasher.value();
}

double mean_conductivity(const Material& material) {
  if (const auto& drawn = material.random ? material.random->conductivity : std::nullopt)
    return ((*drawn)[0] + (*drawn)[1]) / 2;
  return (material.conductivity[0] + material.conductivity[1] + material.conductivity[2]) / 3;
}

}  // namespace

std::optional<Case> as_first_released(const Case& model) {
  if (!model.origin || model.origin->corrected_materials.empty()) return std::nullopt;
  Case earlier = model;
  const auto origin = std::make_shared<CaseOrigin>(*model.origin);
  for (const auto& [name, corrected] : model.origin->corrected_materials) {
    // A program may have replaced it.
    const auto material = earlier.materials.find(name);
    if (material == earlier.materials.end() || hash_of(material->second) != hash_of(corrected.now)) continue;
    material->second = corrected.at_first;
    origin->warnings.push_back(
        located(model, Code{"uncorrected_loss"}, fmt::format("material.{}.loss_tangent", keyword(name)),
                fmt::format("the checkpoint is from a release that left poles and `random` values out of a "
                            "loss tangent, so the run goes on with its "
                            "conductivity of {:.6g} S/m in place of {:.6g} S/m. For the right loss, start "
                            "again with --overwrite and without --restart",
                            mean_conductivity(corrected.at_first), mean_conductivity(corrected.now))));
  }
  if (origin->warnings.size() == model.origin->warnings.size()) return std::nullopt;
  earlier.origin = origin;
  return earlier;
}

}  // namespace yeenest
