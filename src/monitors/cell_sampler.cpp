#include "src/monitors/cell_sampler.hpp"

#include "src/mesh/material_map.hpp"

namespace yeenest {

CellSampler::CellSampler(const Domain& domain, const Box& box)
    : domain_(domain),
      parts_(view_parts(domain.hierarchy(), box, domain.partition().box(domain.ranks().rank()))) {
  for (const ViewPart& part : parts_) {
    std::vector<Exception>& exceptions = exceptions_.emplace_back();
    for (const IndexBox& slab : part.own.slabs(2)) {
      const MaterialMap map(domain.scene(), part.grid, slab.nodes());
      slab.for_each([&](const Index3& cell) {
        Exception exception{part.own.position(cell), map.cells().id(cell) == no_medium};
        bool is_plain = true;
        for (const int a : axes) {
          for (const int side : {0, 1}) {
            exception.live_shares[a][side] = map.live_share(Field::magnetic, a, moved(cell, a, side));
            is_plain = is_plain && exception.live_shares[a][side] == 1;
          }
        }
        if (!is_plain) exceptions.push_back(exception);
      });
    }
  }
}

std::vector<double> CellSampler::read(std::size_t index, const FieldComponent& component) const {
  const ViewPart& part = parts_[index];
  std::vector<double> values;
  if (part.own.empty()) return values;
  const Block& block = *domain_.block_of(part.grid);
  const Grid& grid = domain_.hierarchy()[part.grid];
  std::vector<std::pair<std::ptrdiff_t, double>> terms{{0, 1}};
  for (const int a : axes) {
    if (is_centered(component.field, component.axis, a)) continue;
    const int cell = part.cells.lo[a];
    const double upper = part.lines[a].front() == part.lines[a].back()
                             ? (part.lines[a].front() - grid.axis[a].line(cell)) / grid.axis[a].size(cell)
                             : 0.5;
    for (std::size_t i = 0, count = terms.size(); i < count; ++i) {
      terms.emplace_back(terms[i].first + block.stride(a), terms[i].second * upper);
      terms[i].second *= 1 - upper;
    }
  }
  values.reserve(part.own.count());
  auto exception = exceptions_[index].begin();
  part.own.for_each([&](const Index3& cell) {
    const std::size_t offset = block.offset(component.field, component.axis, cell);
    const Exception* special =
        exception != exceptions_[index].end() && exception->position == std::ssize(values) ? &*exception++
                                                                                           : nullptr;
    double value = 0;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      // The stored H is a mean over the whole dual volume, with zero in the part that does not count.
      const double share = special != nullptr && component.field == Field::magnetic
                               ? special->live_shares[component.axis][i]
                               : 1;
      if (share > 0) value += terms[i].second * domain_.fields()[offset + terms[i].first] / share;
    }
    values.push_back(special != nullptr && special->is_covered ? NAN : value);
  });
  return values;
}

}  // namespace yeenest
