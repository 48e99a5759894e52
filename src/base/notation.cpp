#include "src/base/notation.hpp"

#include <fmt/format.h>

#include "decomposition/index_box.hpp"
#include "src/base/units.hpp"

namespace yeenest {

std::string show_length(const Case& model, double length) {
  return fmt::format("{:.6g} {}", length / unit_size(model.length_unit, Quantity::length), model.length_unit);
}

std::string show_exact_length(const Case& model, double length) {
  return fmt::format("{:.14g} {}", length / unit_size(model.length_unit, Quantity::length),
                     model.length_unit);
}

std::string show_point(const Case& model, const Vec3& point) {
  Vec3 shown{};
  for (const int a : axes) {
    const bool is_rounded_zero =
        std::abs(point[a]) < 1e-13 * (model.lines[a].back() - model.lines[a].front());
    shown[a] = is_rounded_zero ? 0 : point[a] / unit_size(model.length_unit, Quantity::length);
  }
  return fmt::format("[{:.6g}] {}", fmt::join(shown, ", "), model.length_unit);
}

}  // namespace yeenest
