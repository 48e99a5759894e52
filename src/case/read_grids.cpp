#include <fmt/format.h>

#include <cmath>

#include "decomposition/index_box.hpp"
#include "src/case/limits.hpp"
#include "src/case/messages.hpp"
#include "src/case/readers.hpp"
#include "src/case/vec3.hpp"

namespace yeenest {
namespace {

std::vector<double> read_lines(const Section& grid, int axis) {
  if (const auto listed = grid.find({axis_name(axis)})) return listed->list(Quantity::length);
  const Box box = grid.box();
  if (extent(box, axis) <= 0)
    grid["max"].refuse(fmt::format("must be above `min` along {}", axis_name(axis)));
  const Value count = grid[grid.has("cell_size") ? "cell_size" : "cells"];
  const double cells =
      grid.has("cell_size")
          ? std::ceil(extent(box, axis) / count.per_axis(Quantity::length)[axis] * (1 - 1e-9))
          : count.integers_per_axis()[axis];
  if (cells < 1 || cells > limits::cells_per_axis) {
    count.refuse(fmt::format("gives {:.3g} cells along {}; it must give from 1 to the limit of {}", cells,
                             axis_name(axis), limits::cells_per_axis));
  }
  return uniform_lines(box.min[axis], box.max[axis], static_cast<int>(cells));
}

Boundary read_boundary(const Section& table) {
  Boundary boundary;
  for (const int axis : axes) {
    const auto walls = table.find({axis_name(axis)});
    if (!walls) continue;
    std::ranges::transform(walls->is_list() ? walls->items(2) : std::vector(2, *walls),
                           boundary.walls[axis].begin(), [](const Value& wall) {
                             return Wall{wall.choice({"pec", "pmc", "pml", "periodic"})};
                           });
  }
  if (const auto cells = table.find("pml_cells")) boundary.pml_cells = cells->small_integer();
  return boundary;
}

void read_subgrid(const Section& table, const Vec3& origin, Case& model) {
  Subgrid subgrid{.name = table.text_or("name", ""),
                  .box = table.box(),
                  .ratio = table["ratio"].integers_per_axis(),
                  .key = table.key()};
  if (const auto rule = table.find("interface"))
    subgrid.rule = InterfaceRule{rule->choice({"conforming", "averaged"})};
  for (const Vec3& shift : read_repeat(table, model.subgrids.size())) {
    model.subgrids.push_back(subgrid);
    model.subgrids.back().box = shifted(subgrid.box, origin + shift);
  }
}

}  // namespace

std::vector<double> uniform_lines(double min, double max, int cells) {
  std::vector<double> lines;
  for (int i = 0; i <= cells; ++i) lines.push_back(std::lerp(min, max, static_cast<double>(i) / cells));
  return lines;
}

std::vector<Vec3> read_repeat(const Section& item, std::size_t items_so_far) {
  if (items_so_far >= limits::items)
    item.refuse(fmt::format("makes more items than the limit of {}", limits::items));
  if (!item.has("repeat")) return {Vec3{}};
  const Section repeat = item["repeat"].section("repeat");
  Index3 count{};
  std::ranges::transform(repeat["count"].items(3), count.begin(), &Value::small_integer);
  const Vec3 pitch = repeat["pitch"].point();
  if (std::ranges::min(count) < 1) repeat["count"].refuse("must be at least 1 along each axis");
  const double total = 1.0 * count[0] * count[1] * count[2] + static_cast<double>(items_so_far);
  if (total > limits::items) {
    repeat["count"].refuse(fmt::format("makes {:.3g} items; the limit is {}", total, limits::items));
  }
  for (const int axis : axes) {
    if (count[axis] > 1 && pitch[axis] == 0) {
      repeat["pitch"].refuse(
          fmt::format("is zero along {}, where the copies would coincide", axis_name(axis)));
    }
  }
  std::vector<Vec3> shifts;
  IndexBox{{}, count}.for_each([&](const Index3& i) {
    shifts.push_back({i[0] * pitch[0], i[1] * pitch[1], i[2] * pitch[2]});
  });
  return shifts;
}

void read_grids(const Section& top, Case& model) {
  const Section grid = top["grid"].section("grid");
  grid.exclusive("cells", {"cell_size"});
  if (grid.has("x") && grid.has("y")) grid.exclusive("z", {"min", "max", "cells", "cell_size"});
  for (const int axis : axes) model.lines[axis] = read_lines(grid, axis);
  if (const auto boundary = top.find("boundary"))
    model.boundary = read_boundary(boundary->section("boundary"));
  read_subgrids(top, {}, model);
}

void read_subgrids(const Section& top, const Vec3& origin, Case& model) {
  for (const Value& item : top.items("subgrid")) read_subgrid(item.section("subgrid"), origin, model);
}

}  // namespace yeenest
