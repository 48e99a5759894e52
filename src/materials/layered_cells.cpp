#include "src/materials/layered_cells.hpp"

#include <complex>
#include <map>
#include <numeric>
#include <ranges>

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/materials/conformal/cover.hpp"
#include "src/materials/conformal/metal_form.hpp"
#include "src/materials/scene/heaps.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;

/// `normal` is the square of the normal's component along the field.
Complex blend(Complex across_surface, Complex along_surface, double normal) {
  return normal * across_surface + (1 - normal) * along_surface;
}

/// Samples a cell on lines along all three axes.
class CellSample {
 public:
  CellSample(const Scene& scene, int grid, const Index3& cell)
      : scene_(scene),
        index_(grid),
        cell_(cell),
        tolerance_(scene.hierarchy()[grid].tolerance),
        bounds_(scene.hierarchy()[grid].bounds_of(IndexBox::at(cell))),
        omega_(2 * pi * scene.band().middle()) {
    for (const int index : scene.bodies_near(grown(bounds_, -tolerance_))) {
      const Body& body = scene.bodies()[index];
      const MetalForm::Kind kind = form_of(scene, grid, body).kind;
      if (kind == MetalForm::Kind::solid) layers_.emplace_back(&body, pec_medium);
      if (kind == MetalForm::Kind::none && body.medium != pmc_medium)
        layers_.emplace_back(&body, body.medium);
    }
    const std::array cuts{divisions(0), divisions(1), divisions(2)};
    for (const int c : axes) {
      const auto [a, b] = across(c);
      for (std::size_t j = 1; j < cuts[a].size(); ++j) {
        for (std::size_t k = 1; k < cuts[b].size(); ++k) {
          Vec3 point{};
          point[a] = std::midpoint(cuts[a][j - 1], cuts[a][j]);
          point[b] = std::midpoint(cuts[b][k - 1], cuts[b][k]);
          add_line(c, point, (cuts[a][j] - cuts[a][j - 1]) * (cuts[b][k] - cuts[b][k - 1]));
        }
      }
    }
    if (volumes_.empty()) add_edges();
  }

  std::optional<Medium> medium() const {
    if (volumes_.empty()) return std::nullopt;
    if (volumes_.size() == 1) return medium_of(volumes_.begin()->first);
    double whole = 0;
    for (const auto& [id, volume] : volumes_) whole += volume;
    Medium mixed;
    for (const auto& [id, volume] : volumes_) {
      if (!medium_of(id).dispersive.empty()) mixed.dispersive.emplace_back(id, volume / whole);
    }
    for (const int c : axes) {
      const double normal = norm(surface_) > 0 ? std::pow(surface_[c] / norm(surface_), 2) : 0;
      Complex parallel;
      Complex series;
      double permeability = 0;
      double inverse_permeability = 0;
      for (const auto& [id, volume] : volumes_) {
        const Medium part = medium_of(id);
        parallel += volume / whole * permittivity_of(part, c);
        series += volume / whole / permittivity_of(part, c);
        permeability += volume / whole / part.inverse_permeability[c];
        inverse_permeability += volume / whole * part.inverse_permeability[c];
      }
      const Complex whole_cell =
          normal == 0 || !mixed.dispersive.empty() ? parallel : blend(1.0 / series, parallel, normal);
      mixed.permittivity[c] = whole_cell.real();
      mixed.conductivity[c] = conductivity_of(whole_cell);
      if (mixed.dispersive.empty() && is_curved()) tell_edges_apart(c, normal, whole_cell, mixed);
      mixed.inverse_permeability[c] = normal * inverse_permeability + (1 - normal) / permeability;
    }
    return mixed;
  }

 private:
  Medium medium_of(MediumId id) const { return scene_.medium_at(id, index_, cell_); }

  /// With its loss, in the middle of the band.
  Complex permittivity_of(const Medium& medium, int c) const {
    return {medium.permittivity[c], -medium.conductivity[c] / (omega_ * eps0)};
  }

  double conductivity_of(Complex permittivity) const {
    return std::max(0.0, -omega_ * eps0 * permittivity.imag());
  }

  /// Whether the edges and their dual faces alone see all that is in the cell, and see it differently.
  bool is_curved() const {
    const auto is_large = [&](const auto& layer) {
      return std::ranges::all_of(
          axes, [&](int a) { return extent(layer.first->bounds, a) > 1.5 * extent(bounds_, a); });
    };
    return !has_boxes_only() && std::ranges::all_of(layers_, [&](const auto& layer) {
      return layer.first->is_box() || is_large(layer);
    });
  }

  bool has_boxes_only() const {
    return std::ranges::all_of(layers_, [](const auto& layer) { return layer.first->is_box(); });
  }

  /// E across a surface sees the harmonic mean along its own edge, and E along it the arithmetic mean over
  /// the dual face. Those smear the surface far less than the means over whole cells do.
  void tell_edges_apart(int c, double normal, Complex whole_cell, Medium& mixed) const {
    std::map<int, Complex> edges;
    IndexBox{{}, {2, 2, 2}}.layer(c, 0).for_each([&](const Index3& corner) {
      edges[Medium::edge_of_cell(c, corner)] = blend(along_edge(c, corner).value_or(whole_cell),
                                                     over_dual_face(c, corner).value_or(whole_cell), normal);
    });
    mixed.permittivity[c] = mixed.conductivity[c] = HUGE_VAL;
    for (const auto& [edge, value] : edges) {
      mixed.permittivity[c] = std::min(mixed.permittivity[c], value.real());
      mixed.conductivity[c] = std::min(mixed.conductivity[c], conductivity_of(value));
    }
    mixed.surplus.resize(12);
    for (const auto& [edge, value] : edges) {
      mixed.surplus[edge] = {static_cast<float>(value.real() - mixed.permittivity[c]),
                             static_cast<float>(conductivity_of(value) - mixed.conductivity[c])};
    }
  }

  /// Just inside the cell.
  Vec3 point_at(const Index3& corner) const {
    const Box inner = grown(bounds_, -10 * tolerance_);
    Vec3 point{};
    for (const int a : axes) point[a] = (corner[a] == 0 ? inner.min : inner.max)[a];
    return point;
  }

  /// None if it is all metal, as with the next.
  std::optional<Complex> along_edge(int c, const Index3& corner) const {
    double length = 0;
    Complex sum;
    for (const Stretch& part : media_along(c, point_at(corner))) {
      if (part.body == pec_medium) continue;
      length += part.length();
      sum += part.length() / permittivity_of(medium_of(part.body), c);
    }
    return length > tolerance_ ? std::optional(length / sum) : std::nullopt;
  }

  /// Over this cell's quarter of it, by lines that meet the surface as squarely as they can.
  std::optional<Complex> over_dual_face(int c, const Index3& corner) const {
    const int a = std::ranges::max(across(c), {}, [&](int axis) { return surface_[axis]; });
    const int b = third_axis(c, a);
    const Vec3 middle = center_of(bounds_);
    const Vec3 edge = point_at(corner);
    const Cover half{{std::min(middle[a], edge[a]), std::max(middle[a], edge[a])}};
    double length = 0;
    Complex sum;
    for (const double share : {1.0 / 6, 0.5, 5.0 / 6}) {
      Vec3 point = middle;
      point[b] = std::lerp(middle[b], edge[b], share);
      for (const Stretch& part : common(media_along(a, point), half)) {
        if (part.body == pec_medium) continue;
        length += part.length();
        sum += part.length() * permittivity_of(medium_of(part.body), c);
      }
    }
    return length > tolerance_ ? std::optional(sum / length) : std::nullopt;
  }

  /// At the bodies' ends, which is exact for boxes, and evenly if any body is curved.
  std::vector<double> divisions(int a) const {
    const auto bodies = std::views::keys(layers_);
    return cell_divisions({bodies.begin(), bodies.end()}, bounds_, a, has_boxes_only() ? 1 : 4, tolerance_);
  }

  /// Each stretch has its medium in place of a body.
  Cover media_along(int c, const Vec3& point) const {
    const double low = bounds_.min[c];
    const double high = bounds_.max[c];
    Cover media{{low, high, vacuum_medium}};
    for (const auto& [body, medium] : layers_) {
      for (const Span& span : body->spans(c, point)) {
        const Stretch part{span.from < low + tolerance_ ? low : span.from,
                           span.to > high - tolerance_ ? high : span.to, static_cast<int>(medium)};
        if (part.length() > 0) paint(media, part);
      }
    }
    return media;
  }

  void add_line(int c, const Vec3& point, double area) {
    MediumId before = pec_medium;
    for (const Stretch& part : media_along(c, point)) {
      const auto id = static_cast<MediumId>(part.body);
      if (part.length() < 1e-6 * tolerance_ || area == 0) continue;
      if (id != pec_medium) volumes_[id] += area * part.length();
      if (id != pec_medium && before != pec_medium) surface_[c] += area * contrast(before, id, c);
      before = id;
    }
  }

  /// Where metal leaves only a sliver, some edge of the cell runs through that.
  void add_edges() {
    for (const int c : axes) {
      IndexBox{{}, {2, 2, 2}}.layer(c, 0).for_each(
          [&](const Index3& corner) { add_line(c, point_at(corner), 1); });
    }
  }

  double contrast(MediumId first, MediumId second, int c) const {
    const Medium one = medium_of(first);
    const Medium other = medium_of(second);
    return std::abs(std::log(permittivity_of(one, c) / permittivity_of(other, c))) +
           std::abs(std::log(one.inverse_permeability[c] / other.inverse_permeability[c]));
  }

  const Scene& scene_;
  int index_;
  Index3 cell_;
  double tolerance_;
  Box bounds_;
  double omega_;
  std::vector<std::pair<const Body*, MediumId>> layers_;  // all metal counts as pec
  std::map<MediumId, double> volumes_;
  Vec3 surface_{};  // the area between media, as seen along each axis, times their contrast
};

}  // namespace

std::optional<Medium> layered_medium(const Scene& scene, int grid, const Index3& cell) {
  return CellSample(scene, grid, cell).medium();
}

}  // namespace yeenest
