#include "src/plan/absorber/losses.hpp"

#include <algorithm>

#include "src/materials/scene/poles.hpp"

namespace yeenest {
namespace {

bool has_absorber(const Case& model) {
  return std::ranges::any_of(model.boundary.walls,
                             [](const auto& walls) { return std::ranges::count(walls, Wall::pml) > 0; });
}

bool has_resistor(const Case& model) {
  return std::ranges::any_of(model.lumped,
                             [](const LumpedPart& part) { return part.resistance.has_value(); });
}

bool has_lossy_object(const Case& model) {
  return std::ranges::any_of(model.objects, [&](const Object& object) {
    const auto named = model.materials.find(object.material);
    if (named == model.materials.end()) return false;
    const Material& material = named->second;
    return std::ranges::max(material.conductivity) > 0 || material.sheet_resistance ||
           (material.random && material.random->conductivity) || !poles_of(material).empty();
  });
}

}  // namespace

bool is_open_one_port(const Case& model) {
  return model.s_parameters && model.ports.size() == 1 && has_absorber(model) && !has_resistor(model);
}

bool is_lossless(const Case& model) { return !has_resistor(model) && !has_lossy_object(model); }

bool is_closed_and_lossless(const Case& model) { return !has_absorber(model) && is_lossless(model); }

bool only_radiates(const Case& model) { return is_open_one_port(model) && !has_lossy_object(model); }

}  // namespace yeenest
