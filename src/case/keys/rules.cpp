#include "src/case/keys/rules.hpp"

#include <fmt/format.h>

#include "decomposition/index_box.hpp"
#include "src/base/notation.hpp"
#include "src/base/text.hpp"
#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

Box bounds_of_grid(const Case& model) {
  const auto& [x, y, z] = model.lines;
  return {{x.front(), y.front(), z.front()}, {x.back(), y.back(), z.back()}};
}

}  // namespace

void Rules::refuse_value(const char* text, const std::string& value, Code code) const {
  refuse(value.empty() ? text : fmt::format("{} (it is {})", text, printable(value)), code);
}

void Rules::require_name(const std::string& name, std::size_t most) const {
  if (const std::size_t count = character_count(name); count < 1 || count > most)
    refuse(fmt::format("has {} characters; it must have from 1 to the limit of {}", count, most));
  require(printable(name) == name, "must be one line, with no tab or other control character");
}

void Rules::require_ordered(const Box& box) const {
  const Box scale = knows("grid") ? bounds_of_grid(model) : Box{{}, all(norm(box.max - box.min))};
  for (const int axis : axes) {
    const double rounding = 1e-9 * extent(scale, axis);
    if (!(extent(box, axis) >= -rounding))
      at("max").refuse(fmt::format("is below `min` along {}, with {} against {}; swap these two values",
                                   axis_name(axis), show_exact_length(model, box.max[axis]),
                                   show_exact_length(model, box.min[axis])));
  }
}

void Rules::require_in_grid(const Box& box) const {
  if (!knows("grid")) return;
  const Box grid_box = bounds_of_grid(model);
  const Box allowed = grown(grid_box, 1e-9 * norm(grid_box.max - grid_box.min));
  for (const int axis : axes) {
    for (const double place : {box.min[axis], box.max[axis]}) {
      if (place >= allowed.min[axis] && place <= allowed.max[axis]) continue;
      refuse(fmt::format("is outside the grid: it has {0} = {1}, and the grid runs from {2} to {3} along "
                         "{0}; enlarge the grid, or check the value and its unit",
                         axis_name(axis), show_exact_length(model, place),
                         show_exact_length(model, grid_box.min[axis]),
                         show_exact_length(model, grid_box.max[axis])),
             Code{"outside_grid"});
    }
  }
}

void Rules::require_on_grid(const Box& box) const {
  if (knows("grid") && !overlap(bounds_of_grid(model), box)) require_in_grid(box);
}

}  // namespace yeenest
