#include "src/scheme/storage/block.hpp"

#include "src/materials/scene/aperture.hpp"
#include "src/scheme/storage/real_array.hpp"

namespace yeenest {

Layout layout_of(const Case& model, const Grid& root) {
  Layout layout{model.run.precision};
  std::vector<Box> sheets;
  sheets.reserve(model.currents.size() + model.ports.size());
  for (const CurrentSource& source : model.currents) sheets.push_back(source.box);
  for (const Port& port : model.ports) {
    if (has_aperture(port)) sheets.push_back(port.box);
  }
  for (const Box& sheet : sheets) {
    const IndexBox cells = root.cells_near(sheet);
    for (const int a : axes) {
      if (cells.size(a) <= 2 && 4 * cells.layer(a, 0).count() > root.cells().layer(a, 0).count())
        layout.has_source_sheet[a] = true;
    }
  }
  return layout;
}

Block::Block(const Grid& grid, int grid_index, const IndexBox& cells, const Layout& layout,
             std::size_t origin)
    : grid(grid_index),
      cells(cells),
      owned(grid.lattice.owned_sites(cells)),
      stored(grid.lattice.stored_sites(cells, layout.ghost_depth(grid_index))),
      updated(owned),
      origin(origin) {
  const int chunk = chunk_values(layout.precision);
  const auto padded = [&](int a) { return (stored.size(a) + chunk - 1) / chunk * chunk; };
  // The cost of a site if rows run along `a`. A row costs about one chunk more than its padded length. Ghosts
  // or an interface at its ends are scattered over all rows, and keep every row from running ahead, as does a
  // sheet of current across them.
  const auto cost = [&](int a) {
    const bool has_busy_ends = stored.size(a) != owned.size(a) || grid.is_interface[a][0] ||
                               grid.is_interface[a][1] || (grid_index == 0 && layout.has_source_sheet[a]);
    return (has_busy_ends ? 1.2 * (padded(a) + 3 * chunk) : padded(a) + chunk) / stored.size(a);
  };
  row_axis = std::ranges::min(axes, {}, cost);
  if (grid_index == 0 && layout.deep_ghosts) {
    row_axis = layout.deep_ghosts->axis;
    updated = owned.with_range(row_axis, stored.lo[row_axis], stored.hi[row_axis]);
  }
  pitch = padded(row_axis);
}

std::pair<int, Index3> Block::electric_sample_at(std::size_t offset) const {
  const auto place = static_cast<std::ptrdiff_t>(offset - origin);
  const auto row = static_cast<int>(place / row_size());
  Index3 site = stored.lo;
  site[axis(0)] += static_cast<int>(place % pitch);
  site[axis(1)] += row % rows_per_plane();
  site[axis(2)] += row / rows_per_plane();
  return {axis(static_cast<int>(place % row_size() / pitch) + 1), site};
}

IndexBox Block::held(Field field, int component) const {
  IndexBox sites = stored;
  for (const int a : axes) {
    if (is_centered(field, component, a)) --sites.hi[a];
  }
  return sites;
}

}  // namespace yeenest
