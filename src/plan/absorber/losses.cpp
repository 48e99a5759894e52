#include "src/plan/absorber/losses.hpp"

#include <algorithm>

#include "src/materials/scene/poles.hpp"

namespace yeenest {

bool is_open_one_port(const Case& model) {
  const auto absorbs = [](const auto& walls) { return std::ranges::count(walls, Wall::pml) > 0; };
  return model.s_parameters && model.ports.size() == 1 &&
         std::ranges::any_of(model.boundary.walls, absorbs) &&
         std::ranges::none_of(model.lumped,
                              [](const LumpedPart& part) { return part.resistance.has_value(); });
}

bool only_radiates(const Case& model) {
  const auto is_lossy = [&](const Object& object) {
    const auto named = model.materials.find(object.material);
    if (named == model.materials.end()) return false;
    const Material& material = named->second;
    return std::ranges::max(material.conductivity) > 0 || material.sheet_resistance ||
           (material.random && material.random->conductivity) || !poles_of(material).empty();
  };
  return is_open_one_port(model) && std::ranges::none_of(model.objects, is_lossy);
}

}  // namespace yeenest
