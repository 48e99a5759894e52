#include "src/case/readers.hpp"

namespace yeenest {
namespace {

RandomMaterial read_random(const Section& table) {
  const auto bounds = [&](const char* name, Quantity kind) -> std::optional<std::array<double, 2>> {
    if (!table.has(name)) return std::nullopt;
    const std::vector<Value> ends = table[name].items(2);
    return std::array{ends[0].quantity(kind), ends[1].quantity(kind)};
  };
  return {bounds("permittivity", Quantity::number), bounds("conductivity", Quantity::conductivity),
          table.has("seed") ? table["seed"].integer() : 0};
}

Material read_material(const Section& table) {
  Material material;
  if (const auto value = table.find("permittivity"))
    material.permittivity = value->per_axis(Quantity::number);
  if (const auto value = table.find("permeability"))
    material.permeability = value->per_axis(Quantity::number);
  if (const auto value = table.find("conductivity"))
    material.conductivity = value->per_axis(Quantity::conductivity);
  if (const auto value = table.find("random")) material.random = read_random(value->section("random"));
  return material;
}

}  // namespace

void read_materials(const Section& top, Case& model) {
  if (!top.has("material")) return;
  for (const auto& [name, value] : top["material"].entries()) {
    model.materials[name] = read_material(value.section("material"));
  }
}

}  // namespace yeenest
