#include "src/materials/mixed_cells.hpp"

#include <numeric>
#include <utility>

#include "src/base/vec3.hpp"
#include "src/materials/conformal/metal_form.hpp"
#include "src/materials/scene/heaps.hpp"

namespace yeenest {

std::vector<Index3> MixedCells::find(const std::vector<int>& bodies, const IndexBox& cells) const {
  std::vector<Index3> found;
  for (const int index : bodies) {
    const Body& body = scene_.bodies()[index];
    const bool has_volume = std::ranges::min(body.bounds.max - body.bounds.min) > grid_.tolerance;
    const bool is_averaged = (scene_.is_conformal() ? body.medium != pmc_medium : body.is_dielectric()) &&
                             form_of(scene_, index_, body).kind == MetalForm::Kind::none;
    if (is_averaged && has_volume) find(body, grid_.cells_entered(body.bounds) & cells, found);
  }
  std::ranges::sort(found, {}, [&](const Index3& cell) { return cells.position(cell); });
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

void MixedCells::find(const Body& body, const IndexBox& cells, std::vector<Index3>& found) const {
  if (cells.empty() || !body.may_cut(grown(grid_.bounds_of(cells), -grid_.tolerance))) return;
  if (cells.count() == 1) return found.push_back(cells.lo);
  for (const IndexBox& half : cells.halves()) find(body, half, found);
}

/// Lines along x sample the cell. Across them it is divided at the bodies' ends, which is exact for boxes,
/// and evenly if any body is curved.
std::vector<double> MixedCells::divisions(const std::vector<const Body*>& bodies, const Box& cell,
                                          int a) const {
  return cell_divisions(bodies, cell, a, std::ranges::all_of(bodies, &Body::is_box) ? 1 : 6,
                        2 * grid_.tolerance);
}

void MixedCells::add_line(const std::vector<const Body*>& bodies, const Box& cell, const Vec3& point,
                          double weight, Shares& shares) {
  const auto in_cell = [&](double x) {
    return x < cell.min[0] + grid_.tolerance   ? cell.min[0]
           : x > cell.max[0] - grid_.tolerance ? cell.max[0]
                                               : x;
  };
  std::map<double, MediumId> starts{{cell.min[0], vacuum_medium}, {cell.max[0], no_medium}};
  for (const Body* body : bodies) {
    const auto [line, is_new] = lines_.try_emplace({body, point[1], point[2]});
    if (is_new) line->second = body->spans(0, point);
    for (const Span& span : line->second) {
      const double from = in_cell(span.from);
      const double to = in_cell(span.to);
      if (from >= to) continue;
      const MediumId after = std::prev(starts.upper_bound(to))->second;
      starts.erase(starts.lower_bound(from), starts.upper_bound(to));
      starts.insert({{from, body->medium}, {to, after}});
    }
  }
  for (auto start = starts.begin(); std::next(start) != starts.end(); ++start) {
    shares[start->second] += weight * (std::next(start)->first - start->first);
  }
}

std::optional<Medium> MixedCells::mixture(const Index3& cell) {
  if (std::exchange(row_, Index3{0, cell[1], cell[2]}) != Index3{0, cell[1], cell[2]}) lines_.clear();
  const Box bounds = grid_.bounds_of(IndexBox::at(cell));
  std::vector<const Body*> bodies;
  for (const int index : scene_.bodies_near(grown(bounds, -grid_.tolerance))) {
    if (scene_.bodies()[index].is_dielectric()) bodies.push_back(&scene_.bodies()[index]);
  }
  const std::vector<double> ys = divisions(bodies, bounds, 1);
  const std::vector<double> zs = divisions(bodies, bounds, 2);
  Shares shares;
  for (std::size_t k = 1; k < zs.size(); ++k) {
    for (std::size_t j = 1; j < ys.size(); ++j) {
      const double area = (ys[j] - ys[j - 1]) * (zs[k] - zs[k - 1]);
      if (area > 0)
        add_line(bodies, bounds, {0, std::midpoint(ys[j - 1], ys[j]), std::midpoint(zs[k - 1], zs[k])},
                 area / volume(bounds), shares);
    }
  }
  if (shares.size() < 2) return std::nullopt;
  Medium mixed;
  for (const auto& [id, share] : shares) {
    const Medium part = scene_.medium_at(id, index_, cell);
    mixed.permittivity = mixed.permittivity + share * part.permittivity;
    mixed.conductivity = mixed.conductivity + share * part.conductivity;
    mixed.inverse_permeability = mixed.inverse_permeability + share * part.inverse_permeability;
    if (!part.dispersive.empty()) mixed.dispersive.emplace_back(id, share);
  }
  return mixed;
}

}  // namespace yeenest
