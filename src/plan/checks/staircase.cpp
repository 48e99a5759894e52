#include <fmt/format.h>

#include "src/base/constants.hpp"
#include "src/base/text.hpp"
#include "src/base/units.hpp"
#include "src/base/vec3.hpp"
#include "src/geometry/outline.hpp"
#include "src/materials/scene/heaps.hpp"
#include "src/materials/thin_metal.hpp"
#include "src/materials/trace_search.hpp"
#include "src/plan/checks/as_drawn.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {
namespace {

/// A staircase acts larger than the metal by about this share of a cell, at a rim or a round surface.
constexpr double overreach = 1.0 / 3;

/// The share of a size by which it may do so without a warning.
constexpr double small_error = 0.01;

/// What is wrong with an object, if anything.
using Finding = std::optional<std::string>;

/// Whether a direction lies along no axis.
bool is_oblique(const Vec3& direction) {
  return std::ranges::count_if(direction,
                               [&](double part) { return std::abs(part) > 1e-4 * norm(direction); }) > 1;
}

/// A surface that does not follow the axes.
struct Curve {
  double radius = 0;  ///< or half the width of what has none
  std::optional<int> straight_along;
};

std::optional<Curve> curve_of(const Body& body, double tolerance) {
  if (const auto* sphere = std::get_if<Sphere>(&body.shape))
    return Curve{std::ranges::min(sphere->radii.value_or(all(sphere->radius)))};
  if (const auto* cylinder = std::get_if<Cylinder>(&body.shape)) {
    const Vec3 spine = cylinder->to - cylinder->from;
    Curve curve{std::max(cylinder->radius, cylinder->to_radius.value_or(0))};
    if (!cylinder->bends && !cylinder->to_radius && !is_oblique(spine))
      curve.straight_along = std::ranges::max(axes, {}, [&](int a) { return std::abs(spine[a]); });
    return curve;
  }
  Curve curve{HUGE_VAL};
  bool is_tilted = false;
  if (const auto* polygon = std::get_if<Polygon>(&body.shape)) {
    curve.straight_along = normal_of(*polygon);
    const std::vector<Vec3>& points = polygon->points;
    for (std::size_t i = 0; i < points.size(); ++i)
      is_tilted = is_tilted || is_oblique(points[(i + 1) % points.size()] - points[i]);
  } else if (const auto* mesh = std::get_if<Mesh>(&body.shape)) {
    is_tilted = std::ranges::any_of(*mesh->triangles, [](const Triangle& corners) {
      return is_oblique(cross(corners[1] - corners[0], corners[2] - corners[0]));
    });
  }
  for (const int a : axes) {
    if (a != curve.straight_along && extent(body.bounds, a) > tolerance)
      curve.radius = std::min(curve.radius, extent(body.bounds, a) / 2);
  }
  return is_tilted ? std::optional(curve) : std::nullopt;
}

/// The mean of the permittivities across layers over their harmonic mean, which is the right one; 1 if any is
/// no dielectric.
double excess_capacitance(const Scene& scene, const std::vector<Layer>& layers, int axis, double from,
                          double to) {
  double mean = 0;
  double mean_inverse = 0;
  for (const Layer& layer : layers) {
    const double share = (std::min(layer.to, to) - std::max(layer.from, from)) / (to - from);
    const Medium& medium = scene.media()[layer.medium];
    if (share < 1e-4) continue;
    if (layer.medium == pec_medium || layer.medium == pmc_medium || Scene::is_conductor(medium)) return 1;
    mean += share * medium.permittivity[axis];
    mean_inverse += share / medium.permittivity[axis];
  }
  return mean * mean_inverse;
}

/// Compares one object with what the staircase makes of it.
class Comparison {
 public:
  Comparison(const Inspection& inspection, int index)
      : model_(inspection.model),
        scene_(inspection.scene),
        body_(scene_.bodies()[index]),
        interior_(scene_.hierarchy().interior_bounds()),
        seen_(intersection(body_.bounds, interior_)),
        grid_(grid_holding(seen_)),
        thinning_(thinning_of(scene_, scene_.hierarchy().finest_holding(seen_), body_).value_or(Thinning{})) {
    if (body_.is_dielectric()) cut_metal_ = metal_cut_by(scene_, index);
  }

  Finding steps() const {
    if ((!body_.is_metal && cut_metal_.empty()) || !body_.may_cut(grown(interior_, -grid_.tolerance)))
      return {};
    const std::optional<Curve> curve = curve_of(body_, grid_.tolerance);
    // What becomes a wire along an axis has a warning of its own.
    if (!curve || thin_axes() > 1) return {};
    double cell = 0;
    for (const int a : axes)
      cell = a == curve->straight_along || is_thin(a) ? cell : std::max(cell, largest_cell(a));
    if (overreach * cell <= small_error * curve->radius) return {};
    return fmt::format(
        "{}, and becomes steps of {} in region '{}', which can shift resonances and slow waves by "
        "several percent or more",
        body_.is_metal ? "is round or tilted" : "leaves metal round or tilted", length(cell), grid_.name);
  }

  Finding rims() const {
    if (!body_.is_metal || thin_axes() != 1 || curve_of(body_, grid_.tolerance)) return {};
    const int normal = *std::ranges::find_if(axes, [&](int a) { return is_thin(a); });
    const auto [gain, a] = std::max(std::pair{widening(across(normal)[0], normal), across(normal)[0]},
                                    std::pair{widening(across(normal)[1], normal), across(normal)[1]});
    if (gain <= small_error) return {};
    return fmt::format(
        "acts about {:.{}f}% wider along {} than it is, for a staircase sheet reaches a third of a "
        "cell past each free rim",
        100 * gain, gain < 0.1 ? 1 : 0, axis_name(a));
  }

  Finding slot() const {
    for (const Body* metal : cut_metal_) {
      for (const int a : axes) {
        const double from = body_.bounds.min[a];
        const double to = body_.bounds.max[a];
        if (to - from <= grid_.tolerance || metal->bounds.min[a] >= from || metal->bounds.max[a] <= to)
          continue;
        const double meshed = meshed_width(grid_, a, from, to);
        if (meshed == 0)
          return fmt::format("cuts a slot {} wide along {}, which holds no edge and is lost",
                             length(to - from), axis_name(a));
        if (body_.is_box() && std::abs(meshed - (to - from)) > 0.1 * (to - from))
          return fmt::format("cuts a slot {} wide along {}, which is meshed {} wide", length(to - from),
                             axis_name(a), length(meshed));
      }
    }
    return body_.is_metal ? gap() : Finding{};
  }

  Finding layer() const {
    if (!body_.is_dielectric()) return {};
    const Vec3 middle = center_of(seen_);
    for (const int a : axes) {
      for (const Span& span : body_.spans(a, middle)) {
        for (const double face : {span.from, span.to}) {
          if (Finding found = layer_at(flattened({middle, middle}, a, face), a)) return found;
        }
      }
    }
    return {};
  }

  Finding loss() const {
    if (!body_.is_metal || body_.medium == pec_medium) return {};
    const double conductivity = std::ranges::min(scene_.media()[body_.medium].conductivity);
    const double frequency = top_of_band(model_);
    const double skin_depth = std::sqrt(scene_.media()[body_.medium].inverse_permeability[0] /
                                        (pi * frequency * mu0 * conductivity));
    double cell = 0;
    for (const int a : axes) {
      const double size = extent(body_.bounds, a);
      if (thinning_[a] && size > 0 && size < skin_depth && thin_axes() == 1)
        return fmt::format("is a film of {:.3g} ohms per square, but becomes a lossless mirror",
                           1 / (conductivity * size));
      if (thinning_[a]) return "loses all of its conductor's loss as pec";
      if (is_inside(body_.bounds.min[a], a) || is_inside(body_.bounds.max[a], a))
        cell = std::max(cell, largest_cell(a));
    }
    // One that fills the grid has only the surfaces that later objects give it.
    if (cell == 0) cell = std::min({largest_cell(0), largest_cell(1), largest_cell(2)});
    if (skin_depth >= cell) return {};
    return fmt::format(
        "has a skin depth of {} at {}, which cells of {} do not resolve, so much of its loss is missing",
        with_prefix(skin_depth, "m"), with_prefix(frequency, "Hz"), length(cell));
  }

  Finding thickness() const {
    return body_.object->thickness > 0 ? Finding("has a `thickness`, which the staircase ignores")
                                       : Finding{};
  }

 private:
  const Grid& grid_holding(const Box& box) const {
    return scene_.hierarchy()[scene_.hierarchy().finest_holding(box)];
  }
  std::string length(double metres) const { return show_length(model_, metres); }
  bool is_thin(int a) const { return thinning_[a] || extent(body_.bounds, a) <= grid_.tolerance; }
  std::ptrdiff_t thin_axes() const {
    return std::ranges::count_if(axes, [&](int a) { return is_thin(a); });
  }

  /// Whether a position is clear of the walls and the absorber.
  bool is_inside(double position, int a) const {
    return position > interior_.min[a] + grid_.tolerance && position < interior_.max[a] - grid_.tolerance;
  }

  double largest_cell(int a) const {
    const Axis& axis = grid_.axis[a];
    const auto [first, last] = std::minmax(
        {axis.cell_at(seen_.min[a] + grid_.tolerance), axis.cell_at(seen_.max[a] - grid_.tolerance)});
    return axis.largest(first, last + 1);
  }

  /// The length of the edges whose centres lie between two positions.
  static double meshed_width(const Grid& grid, int a, double from, double to) {
    return grid.axis[a].line(grid.axis[a].nearest_node(to)) -
           grid.axis[a].line(grid.axis[a].nearest_node(from));
  }

  /// None where the sheet ends on a wall or on other metal, or goes on as another sheet.
  double gain_at_rim(Vec3 point, int a, double rim, double outwards, int normal) const {
    if (!is_inside(rim, a)) return 0;
    point[a] = rim;
    Vec3 beyond = point;
    beyond[a] += outwards * 10 * grid_.tolerance;
    const Axis& axis = grid_holding({beyond, beyond}).axis[a];
    const Body* next = body_at(scene_, beyond);
    std::vector<int> upright = scene_.bodies_near(grown({point, point}, grid_.tolerance));
    std::erase_if(upright, [&](int other) {
      return extent(scene_.bodies()[other].bounds, normal) <= extent(body_.bounds, normal) + grid_.tolerance;
    });
    const Body* wall = body_at(scene_, point, upright);
    if ((next != nullptr && next->is_metal) || (wall != nullptr && wall->is_metal)) return 0;
    return overreach * axis.size(axis.cell_at(beyond[a]));
  }

  /// The largest share by which the rims widen a sheet, on three lines across it.
  double widening(int a, int normal) const {
    const int along = third_axis(a, normal);
    double largest = 0;
    for (const double share : {0.15, 0.5, 0.85}) {
      Vec3 point = center_of(body_.bounds);
      point[along] = std::lerp(seen_.min[along], seen_.max[along], share);
      const std::vector<Span> widths = body_.is_mesh()
                                           ? std::vector{Span{body_.bounds.min[a], body_.bounds.max[a]}}
                                           : body_.spans(a, point);
      for (const Span& width : widths) {
        const double gain =
            gain_at_rim(point, a, width.from, -1, normal) + gain_at_rim(point, a, width.to, 1, normal);
        if (width.to > width.from) largest = std::max(largest, gain / (width.to - width.from));
      }
    }
    return largest;
  }

  /// Between this metal and other metal above it along an axis.
  Finding gap() const {
    for (const int a : axes) {
      const double from = body_.bounds.max[a];
      if (!is_inside(from, a)) continue;
      Box reach = grown(face_of(seen_, a, 1), grid_.tolerance);
      reach.max[a] += grid_.axis[a].size(grid_.axis[a].cell_at(from));
      for (const int index : scene_.bodies_near(reach)) {
        const Body& other = scene_.bodies()[index];
        const double to = other.bounds.min[a];
        if (!other.is_metal || to - from <= grid_.tolerance) continue;
        const Vec3 middle = center_of(flattened(intersection(seen_, other.bounds), a, (from + to) / 2));
        const auto is_metal_at = [&](double position) {
          const Body* found = body_at(scene_, flattened({middle, middle}, a, position).min);
          return found != nullptr && found->is_metal;
        };
        if (meshed_width(grid_holding({middle, middle}), a, from, to) == 0 && is_metal_at(from) &&
            is_metal_at(to) && !is_metal_at(middle[a]))
          return fmt::format("leaves a gap of {} along {} to {}, which holds no edge and is lost",
                             length(to - from), axis_name(a),
                             other.object->key == body_.object->key ? "its neighbour" : other.object->key);
      }
    }
    return {};
  }

  /// A layer on either side of a point of the body's surface.
  Finding layer_at(const Box& point, int a) const {
    const double face = point.min[a];
    if (!is_inside(face, a)) return {};
    const Grid& grid = grid_holding(point);
    const Axis& axis = grid.axis[a];
    if (std::abs(face - axis.line(axis.nearest_node(face))) <= grid.tolerance) return {};
    const int cell = axis.cell_at(face);
    Box line = point;
    line.min[a] -= axis.size(cell);
    line.max[a] += axis.size(cell);
    const std::vector<Layer> layers = layers_along(scene_, line, a);
    const double excess = excess_capacitance(scene_, layers, a, axis.line(cell), axis.line(cell + 1));
    for (const Layer& layer : layers) {
      const double thickness = layer.to - layer.from;
      const auto is_broad = [&](int b) {
        return extent(body_.bounds, b) >= std::min(4 * thickness, extent(interior_, b));
      };
      if (excess > 1.05 && thickness < axis.size(cell) - grid.tolerance &&
          std::min(std::abs(layer.from - face), std::abs(layer.to - face)) <= grid.tolerance &&
          std::ranges::all_of(across(a), is_broad))
        return fmt::format(
            "makes a layer {} thick along {}, in a cell of {} whose average has {:.0f}% too much "
            "capacitance across it",
            length(thickness), axis_name(a), length(axis.size(cell)), 100 * (excess - 1));
    }
    return {};
  }

  const Case& model_;
  const Scene& scene_;
  const Body& body_;
  Box interior_;
  Box seen_;  // the body's bounds outside the absorber
  const Grid& grid_;
  Thinning thinning_;
  std::vector<const Body*> cut_metal_;
};

struct Kind {
  Code code;
  Finding (Comparison::*find)() const;
  bool needs_trace = true;  ///< an object that has no effect is warned about as that
};

constexpr std::array kinds{Kind{Code{"metal_staircased"}, &Comparison::steps},
                           Kind{Code{"sheet_widened"}, &Comparison::rims},
                           Kind{Code{"slot_unresolved"}, &Comparison::slot, false},
                           Kind{Code{"thin_layer"}, &Comparison::layer},
                           Kind{Code{"metal_loss_lost"}, &Comparison::loss},
                           Kind{Code{"thickness_ignored"}, &Comparison::thickness}};

using CodesAndKeys = std::set<std::pair<std::string, std::string>>;

/// Copies share their key, and are not looked at for what has been `said` of one of them.
void compare_object(const Inspection& inspection, int index, CodesAndKeys& said) {
  const Body& body = inspection.scene.bodies()[index];
  const Object& object = *body.object;
  if (!overlap(body.bounds, inspection.hierarchy().interior_bounds()) ||
      is_passed_over_copy(inspection.scene, index))
    return;
  const Comparison comparison(inspection, index);
  for (const Kind& kind : kinds) {
    if (said.contains({kind.code.name, object.key})) continue;
    const Finding finding = (comparison.*kind.find)();
    if (!finding || (kind.needs_trace && !leaves_trace(inspection.scene, index))) continue;
    said.emplace(kind.code.name, object.key);
    inspection.warn(kind.code, object.key,
                    fmt::format(R"({} {}; set {}`mesh.metal = "conformal"`)", name_of(object), *finding,
                                inspection.model.mesh.metal ? "" : "`format = 2` or "));
  }
}

/// One warning of a kind for each key, and only for the first few keys, since the remedy is the same for all.
void report_briefly(const std::vector<Diagnostic>& warnings, Diagnostics& found) {
  constexpr int most_shown = 5;
  CodesAndKeys seen;
  std::map<std::string, int> keys;
  std::vector<Diagnostic> shown;
  for (const Diagnostic& warning : warnings) {
    if (seen.emplace(warning.code, warning.key).second && ++keys[warning.code] <= most_shown)
      shown.push_back(warning);
  }
  std::map<std::string, int> place;
  for (Diagnostic& warning : shown) {
    if (++place[warning.code] == most_shown && keys[warning.code] > most_shown)
      warning.message += fmt::format(" (likewise {} more)", keys[warning.code] - most_shown);
    found.warn(std::move(warning));
  }
}

}  // namespace

void check_staircase(const Inspection& inspection) {
  if (metal_meshing(inspection.model) != MetalMeshing::staircase) return;
  Diagnostics of_all_ranks(inspection.model);
  CodesAndKeys said;
  Inspection{inspection.model, inspection.scene, inspection.ranks, of_all_ranks}.share_out(
      inspection.scene.bodies().size(),
      [&](const Inspection& own, int index) { compare_object(own, index, said); });
  report_briefly(of_all_ranks.warnings(), inspection.found);
}

}  // namespace yeenest
