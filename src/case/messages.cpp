#include "src/case/messages.hpp"

#include <fmt/format.h>

#include "src/case/text.hpp"
#include "src/case/units.hpp"
#include "yeenest/errors.hpp"

namespace yeenest {

std::string located(const Case& model, const std::string& key, const std::string& text) {
  std::string known = key;
  while (!known.empty() && !model.locations.contains(known)) {
    const auto dot = known.rfind('.');
    known.resize(dot == std::string::npos ? 0 : dot);
  }
  const auto place = model.locations.find(known);
  return (place == model.locations.end() ? "" : place->second + ": ") +
         (key.empty() ? "" : printable(key) + ": ") + text;
}

void refuse(const Case& model, const std::string& key, const std::string& text) {
  throw InputError(located(model, key, text));
}

std::string show_length(const Case& model, double length) {
  return fmt::format("{:.6g} {}", length / unit_size(model.length_unit, Quantity::length), model.length_unit);
}

std::string show_point(const Case& model, const Vec3& point) {
  const double unit = unit_size(model.length_unit, Quantity::length);
  return fmt::format("[{:.6g}, {:.6g}, {:.6g}] {}", point[0] / unit, point[1] / unit, point[2] / unit,
                     model.length_unit);
}

}  // namespace yeenest
