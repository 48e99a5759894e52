#include <fmt/format.h>

#include "decomposition/index_box.hpp"
#include "src/base/limits.hpp"
#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

using Lines = std::array<std::vector<double>, 3>;

const Schema& grid_schema() {
  static const Schema schema{
      "`[grid]`",
      "Each axis is uniform, from `min`, `max` and `cells` or `cell_size`, or has its lines listed.",
      {{"min", "point", "", "The low corner, absorber included."},
       {"max", "point", "", "The high corner, absorber included."},
       {"cells", "1 or 3 integers", "", "Cells along each axis."},
       {"cell_size", "1 or 3 lengths", "", "The largest cell; it shrinks until whole cells fit."},
       {"x", "list of lengths", "", "The lines along x, ascending."},
       {"y", "list of lengths", "", "The lines along y."},
       {"z", "list of lengths", "", "The lines along z."}}};
  return schema;
}

std::vector<double> read_axis(const Section& grid, int axis) {
  if (const auto listed = grid.find({axis_name(axis)})) return listed->list(Quantity::length);
  const Box box = grid.box();
  const Case& model = grid.context().model;
  if (extent(box, axis) <= 0)
    grid["max"].refuse(
        fmt::format("must be above `min` along {}, and has {} against {}", axis_name(axis),
                    show_exact_length(model, box.max[axis]), show_exact_length(model, box.min[axis])),
        Code{"out_of_range"});
  const Value count = grid[grid.has("cell_size") ? "cell_size" : "cells"];
  const std::optional<double> size =
      grid.has("cell_size") ? std::optional(count.per_axis(Quantity::length)[axis]) : std::nullopt;
  if (size && *size <= 0)
    count.refuse(fmt::format("must be positive (it is {})", show_exact_length(model, *size)),
                 Code{"out_of_range"});
  const double cells =
      size ? std::ceil(extent(box, axis) / *size * (1 - 1e-9)) : count.integers_per_axis()[axis];
  if (cells < 1 || cells > limits::cells_per_axis) {
    count.refuse(fmt::format("gives {} cells along {}; it must give from 1 to the limit of {}", cells,
                             axis_name(axis), limits::cells_per_axis),
                 Code{"out_of_range"});
  }
  return uniform_lines(box.min[axis], box.max[axis], static_cast<int>(cells));
}

Lines read_lines(const Value& value) {
  const Section grid(value, grid_schema());
  // Most keys here may be left out, so after a misspelt one any other would be blamed.
  if (!value.context().mistakes.is_sound(value.key())) return {};
  grid.exclusive("cells", {"cell_size"});
  if (grid.has("x") && grid.has("y")) grid.exclusive("z", {"min", "max", "cells", "cell_size"});
  return {read_axis(grid, 0), read_axis(grid, 1), read_axis(grid, 2)};
}

std::string write_lines(const Lines& lines, WriteContext& context) {
  TableText text{context};
  for (const int axis : axes)
    text.add({axis_name(axis)}, form::list(Quantity::length).write(lines[axis], context));
  return text.inline_table();
}

void check_axis(const std::vector<double>& lines, const Rules& rules) {
  if (lines.size() < 2) rules.refuse(fmt::format("needs at least two lines, and has {}", lines.size()));
  const double least = std::max(1e-15, 1e-10 * std::max(std::abs(lines.front()), std::abs(lines.back())));
  const auto flaw = std::ranges::adjacent_find(lines, [&](double a, double b) { return !(b - a > least); });
  if (flaw != lines.end()) {
    rules.refuse(fmt::format("lines must ascend by more than {}, but {} follows {}",
                             show_exact_length(rules.model, least), show_exact_length(rules.model, flaw[1]),
                             show_exact_length(rules.model, flaw[0])));
  }
  if (const double length = lines.back() - lines.front(); !(length < 1e12))
    rules.refuse(fmt::format("is {} m long; it must stay below the limit of 1e12 m", length),
                 Code{"over_limit"});
}

void check_lines(const Lines& lines, const Rules& rules) {
  if (!rules.knows(rules.key)) return;
  double cells = 1;
  for (const int axis : axes) {
    check_axis(lines[axis], rules.at({axis_name(axis)}));
    cells *= static_cast<double>(lines[axis].size() - 1);
  }
  if (cells > limits::cells)
    rules.refuse(fmt::format("has {} cells; the limit is {}", cells, limits::cells), Code{"over_limit"});
}

}  // namespace

Form<Lines> grid_form() { return {"table", read_lines, write_lines, check_lines, {&grid_schema()}}; }

}  // namespace yeenest
