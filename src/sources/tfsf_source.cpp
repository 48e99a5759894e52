#include "src/sources/tfsf_source.hpp"

#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

Field other(Field field) { return field == Field::electric ? Field::magnetic : Field::electric; }

Vec3 mean_cell_size(const Grid& grid, const IndexBox& cells) {
  Vec3 size{};
  for (const int a : axes) size[a] = extent(grid.bounds_of(cells), a) / cells.size(a);
  return size;
}

/// The H samples outside the box lie within this of it.
double margin_of(const Grid& grid, const IndexBox& cells) {
  double margin = 0;
  for (const int a : axes)
    margin = std::max({margin, grid.axis[a].size(cells.lo[a] - 1), grid.axis[a].size(cells.hi[a])});
  return margin;
}

double depth_of(const Grid& grid, const PlaneWave& wave, const IndexBox& cells) {
  double depth = 2 * margin_of(grid, cells);
  for (const int a : axes)
    depth += std::abs(wave.propagation[a]) / norm(wave.propagation) * extent(grid.bounds_of(cells), a);
  return depth;
}

IncidentWave wave_in(const Grid& grid, const PlaneWave& wave, const IndexBox& cells, double time_step) {
  return {wave, mean_cell_size(grid, cells), time_step, margin_of(grid, cells), depth_of(grid, wave, cells)};
}

}  // namespace

double TfsfSource::remnant(const Hierarchy& hierarchy, const PlaneWave& wave, const HuygensBox& box,
                           double time_step) {
  return wave_in(hierarchy[box.grid], wave, box.cells, time_step).remnant();
}

double TfsfSource::end_time(const Hierarchy& hierarchy, const PlaneWave& wave, const HuygensBox& box) {
  return IncidentWave::end_time(wave, depth_of(hierarchy[box.grid], wave, box.cells));
}

TfsfSource::TfsfSource(Stepper& stepper, const PlaneWave& wave, const HuygensBox& box)
    : domain_(stepper.domain()),
      time_step_(stepper.time_step(box.grid)),
      incident_(wave_in(domain_.hierarchy()[box.grid], wave, box.cells, time_step_)) {
  const Box bounds = box.bounds(domain_.hierarchy());
  for (const int a : axes) origin_[a] = (wave.propagation[a] < 0 ? bounds.max : bounds.min)[a];
  box.for_each_face([&](int normal, int side) {
    for (const int c : across(normal)) add_face(stepper, *domain_.block_of(box.grid), box, normal, side, c);
  });
}

void TfsfSource::add_face(const Stepper& stepper, const Block& block, const HuygensBox& box, int normal,
                          int side, int c) {
  const Grid& grid = domain_.hierarchy()[box.grid];
  const int t = third_axis(c, normal);
  const int node = box.node(normal, side);
  // The sign with which the H outside enters the curl at the edge, and the edge the curl at that H.
  const double sign = handedness(c, normal) * outward(side);
  const IndexBox edges = box.cells.edges(c).layer(normal, node) & grid.lattice.owned_sites(grid.cells());
  for (const Index3& shift : grid.lattice.periodic_shifts()) {
    (edges & block.stored.grown(1, 1).shifted(-shift)).for_each([&](const Index3& edge) {
      const Index3 face = moved(edge, normal, side - 1);
      const double area = sign * grid.edge_volume(c, edge) / grid.axis[normal].dual(node);
      const auto add = [&](Field field, int component, const Index3& site, double length, int other_component,
                           const Index3& other_site) {
        const Index3 image = site + shift;
        if (!(field == Field::electric ? block.owned : block.held(field, component)).contains(image)) return;
        const double distance =
            dot(grid.position(other(field), other_component, other_site) - origin_, incident_.direction());
        const double change =
            stepper.yee_block_of(block).curl_factor(field, component, image) * sign / length;
        if (change == 0) return;
        corrections_[static_cast<int>(field)].push_back({block.offset(field, component, image),
                                                         incident_.tap(other_component, distance), change,
                                                         block.owned.contains(image) ? area : 0});
        domain_.pin(block.offset(field, component, image));
      };
      add(Field::electric, c, edge, grid.axis[normal].dual(node), t, face);
      add(Field::magnetic, t, face, grid.axis[normal].size(face[normal]), c, edge);
    });
  }
}

void TfsfSource::correct(Field field, std::int64_t step) {
  const std::vector<Correction>& corrections = corrections_[static_cast<int>(field)];
  // H steps with E at n, and E with H at n + 1/2. The pulse's end is judged once a step.
  const double time = static_cast<double>(step) * time_step_;
  is_active_ = time < incident_.end_time();
  if (!is_active_ || corrections.empty()) return;
  incident_.tabulate(other(field), time + (field == Field::electric ? time_step_ / 2 : 0));
  domain_.fields().visit([&]<class Real>(Real* fields) {
    for (const Correction& part : corrections)
      fields[part.offset] += static_cast<Real>(part.change * incident_.value(other(field), part.tap));
  });
}

void TfsfSource::add_flows(EnergyBalance& balance, std::int64_t /*step*/, const RealArray& before) const {
  if (!is_active_) return;
  for (const Field field : {Field::electric, Field::magnetic}) {
    for (const Correction& part : corrections_[static_cast<int>(field)]) {
      const double mean = (before[part.offset] + domain_.fields()[part.offset]) / 2;
      balance[EnergyBalance::supplied].add(time_step_ * part.area * mean *
                                           incident_.value(other(field), part.tap));
    }
  }
}

}  // namespace yeenest
