#include "src/monitors/cell_sampler.hpp"

#include <span>

#include "src/materials/live_stencil.hpp"

namespace yeenest {
namespace {

using Terms = std::vector<Stencil::Term>;

/// The same for every cell of a part, with sites counted from that cell.
Terms relative_terms(const Grid& grid, const ViewPart& part, const FieldComponent& component) {
  Index3 anchor{};
  Vec3 upper_weight{};
  for (const int a : axes) {
    const bool centered = is_centered(component.field, component.axis, a);
    anchor[a] = centered ? 0 : 1;
    upper_weight[a] = centered ? 1 : 0.5;
    if (!part.is_flat(a)) continue;
    std::tie(anchor[a], upper_weight[a]) = upper_sample(grid.axis[a], centered, part.lines[a].front());
    anchor[a] -= part.cells.lo[a];
  }
  return linear_terms(anchor, upper_weight);
}

Terms shifted(Terms terms, const Index3& shift) {
  for (Stencil::Term& term : terms) term.site = term.site + shift;
  return terms;
}

}  // namespace

CellSampler::CellSampler(const Domain& domain, const FieldRecording& recording)
    : domain_(domain),
      recording_(recording),
      parts_(view_parts(domain.hierarchy(), recording.box, domain.partition().box(domain.ranks().rank()))) {
  for (const ViewPart& part : parts_) readings_.push_back(readings_of(part));
}

std::vector<CellSampler::Reading> CellSampler::readings_of(const ViewPart& part) const {
  std::vector<Reading> readings(recording_.components.size());
  if (part.own.empty()) return readings;
  const Block& block = *domain_.block_of(part.grid);
  const auto append = [&](const Terms& relative, std::vector<Term>& terms) {
    for (const auto& [site, weight] : relative) {
      terms.push_back({0, weight});
      for (const int a : axes) terms.back().step += site[a] * block.stride(a);
    }
  };
  std::vector<Terms> plain;
  for (const FieldComponent& component : recording_.components) {
    plain.push_back(relative_terms(domain_.hierarchy()[part.grid], part, component));
    append(plain.back(), readings[plain.size() - 1].plain);
  }
  for (const IndexBox& slab : part.own.slabs(2)) {
    const MaterialMap map(domain_.scene(), part.grid, slab.grown(1, 1));
    slab.for_each([&](const Index3& cell) {
      bool is_plain = true;
      IndexBox::at(cell).grown(1, 1).for_each([&](const Index3& near) {
        const SiteCuts* cuts = map.cuts().find(near);
        is_plain = is_plain && map.cells().is_live(near) &&
                   (cuts == nullptr || std::ranges::min(cuts->edge, {}, &EdgeCut::outside).outside == 1);
      });
      for (std::size_t c = 0; c < plain.size() && !is_plain; ++c) {
        const auto [field, axis] = recording_.components[c];
        const Terms terms = map.cells().id(cell) == no_medium
                                ? Terms{{plain[c].front().site, NAN}}
                                : shifted(live_terms(map, field, axis, shifted(plain[c], cell)), -cell);
        if (terms == plain[c]) continue;
        append(terms, readings[c].exceptional);
        readings[c].exceptions.push_back({part.own.position(cell), readings[c].exceptional.size()});
      }
    });
  }
  return readings;
}

std::vector<double> CellSampler::read(std::size_t index, std::size_t component) const {
  const ViewPart& part = parts_[index];
  std::vector<double> values;
  if (part.own.empty()) return values;
  const Block& block = *domain_.block_of(part.grid);
  const Reading& reading = readings_[index][component];
  const FieldComponent& which = recording_.components[component];
  values.reserve(part.own.count());
  auto exception = reading.exceptions.begin();
  std::size_t start = 0;
  const double lag = domain_.hierarchy()[part.grid].lattice.lag_at(-part.seam_shift);
  part.own.for_each([&](const Index3& cell) {
    std::span<const Term> terms = reading.plain;
    if (exception != reading.exceptions.end() && exception->position == std::ssize(values)) {
      terms = std::span(reading.exceptional).subspan(start, exception->end - start);
      start = exception++->end;
    }
    const std::size_t offset = block.offset(which.field, which.axis, cell + part.seam_shift);
    double& value = values.emplace_back();
    for (const Term& term : terms) value += term.weight * domain_.image_of(offset + term.step, lag);
  });
  return values;
}

}  // namespace yeenest
