#include "src/case/readers.hpp"
#include "src/case/text.hpp"
#include "src/case/vec3.hpp"

namespace yeenest {
namespace {

/// The built-in materials are keywords, and so may have any letter case.
std::string material_name(const Value& value, const Case& model) {
  const std::string name = value.text();
  if (model.materials.contains(name)) return name;
  const std::string keyword = lower_case(trimmed(name));
  return keyword == "vacuum" || keyword == "pec" || keyword == "pmc" ? keyword : name;
}

}  // namespace

void read_objects(const Section& top, Case& model) {
  for (const Value& item : top.items("object")) {
    const Section table = item.variant("shape", {"box"});
    const Object object{material_name(table["material"], model), table.box(), table.text_or("name", ""),
                        table.key()};
    for (const Vec3& shift : read_repeat(table, model.objects.size())) {
      model.objects.push_back(object);
      model.objects.back().box = shifted(object.box, shift);
    }
  }
}

}  // namespace yeenest
