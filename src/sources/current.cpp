#include "src/sources/current.hpp"

#include "src/case/vec3.hpp"
#include "src/mesh/material_map.hpp"
#include "src/mesh/stencil.hpp"

namespace yeenest {
namespace {

/// The integral of a box's density over part of an axis. Where the box is flat, the density is a delta:
/// two intervals that meet there take half each, and one that ends on a wall takes all.
double integral(const Box& box, int a, double from, double to, const Box& domain, double tolerance) {
  if (extent(box, a) > tolerance) {
    const double length = std::min(to, box.max[a]) - std::max(from, box.min[a]);
    return length > tolerance / 2 ? length : 0;
  }
  const double x = box.min[a];
  if (x < from - tolerance || x > to + tolerance) return 0;
  const bool is_shared = x < from + tolerance || x > to - tolerance;
  const bool on_wall = x < domain.min[a] + tolerance || x > domain.max[a] - tolerance;
  return is_shared && !on_wall ? 0.5 : 1;
}

}  // namespace

Current::Current(Stepper& stepper, const CurrentSource& source)
    : domain_(stepper.domain()), time_step_(stepper.time_step()), pulse_(source.waveform) {
  if (source.box.min == source.box.max) {
    drive_point(stepper, source);
  } else {
    for (const Block& block : domain_.blocks()) drive_extent(stepper, source, block);
  }
}

void Current::drive(const Stepper& stepper, const Block& block, int c, const Index3& site, double moment) {
  const double gain = stepper.region_of(block).gain(Field::electric, c, site);
  if (moment == 0 || gain == 0) return;
  const Hierarchy& hierarchy = domain_.hierarchy();
  edges_.push_back({block.offset(Field::electric, c, site),
                    -gain * moment / hierarchy[block.grid].edge_volume(c, site),
                    hierarchy.interior(block.grid).edges(c).contains(site) ? moment : 0});
  domain_.pin(edges_.back().offset);
}

void Current::drive_point(const Stepper& stepper, const CurrentSource& source) {
  const Stencil stencil = stencil_at(domain_.scene(), Field::electric, source.direction, source.box.min);
  const Block* block = domain_.block_of(stencil.grid);
  if (block == nullptr) return;
  for (const auto& [image, weight] : stencil.terms) {
    const Index3 site = domain_.hierarchy()[stencil.grid].lattice.wrapped(image);
    if (block->owned.contains(site))
      drive(stepper, *block, source.direction, site, source.amplitude * weight);
  }
}

void Current::drive_extent(const Stepper& stepper, const CurrentSource& source, const Block& block) {
  const int c = source.direction;
  const Grid& grid = domain_.hierarchy()[block.grid];
  const Box domain = domain_.hierarchy().root().bounds();
  const double tolerance = 1e-3 * domain_.hierarchy().root().tolerance;
  const IndexBox near = grid.cells_near(source.box);
  if (near.empty()) return;
  IndexBox sites = near.edges(c);
  for (const int a : across(c)) {
    if (grid.axis[a].periodic() && near.hi[a] == grid.cells().hi[a]) sites.lo[a] = 0;
  }
  for (const IndexBox& slab : slabs_of(sites & block.owned, block.axis(2))) {
    const CellMedia media(domain_.scene(), block.grid, slab.grown(1, 0));
    slab.for_each(
        [&](const Index3& site) {
          double moment = 0;
          IndexBox::at(site).grown(1, 0).layer(c, site[c]).for_each([&](const Index3& image) {
            if (!media.is_live(image)) return;
            const Index3 cell = grid.lattice.wrapped(image);
            double part = source.amplitude;
            for (const int a : axes) {
              const Axis& axis = grid.axis[a];
              const double from = image[a] == site[a] ? axis.line(cell[a]) : axis.center(cell[a]);
              const double to = image[a] == site[a] && a != c ? axis.center(cell[a]) : axis.line(cell[a] + 1);
              part *= integral(source.box, a, from, to, domain, tolerance);
            }
            moment += part;
          });
          drive(stepper, block, c, site, moment);
        },
        block.row_axis);
  }
}

void Current::after_sweep(std::int64_t step) {
  const double value = edges_.empty() ? 0 : pulse_at(step);
  if (value == 0) return;
  domain_.fields().visit([&]<class Real>(Real* fields) {
    for (const Edge& edge : edges_) fields[edge.offset] += static_cast<Real>(edge.change * value);
  });
}

void Current::add_flows(Books& books, std::int64_t step, const RealArray& before) const {
  const double impulse = time_step_ * pulse_at(step);
  for (const Edge& edge : edges_) {
    books[Books::supplied].add(-impulse * edge.counted_moment *
                               (before[edge.offset] + domain_.fields()[edge.offset]) / 2);
  }
}

}  // namespace yeenest
