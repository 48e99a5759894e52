#include "src/floquet/unit_cell.hpp"

#include <fmt/format.h>

#include "src/base/constants.hpp"
#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/case/cell/incidence.hpp"
#include "src/case/sections/sections.hpp"
#include "src/materials/cell_media.hpp"

namespace yeenest {
namespace {

/// Orders a little beyond their cut-off are kept, for they tell when the others have settled.
constexpr double cutoff_margin = 1.15;

/// Their traces are held in memory. A case that does not ask for orders pays for fewer.
constexpr std::size_t most_orders = 500;
constexpr std::size_t most_unasked_orders = 100;

bool is_isotropic(const Scene& scene, const PortPlane& plane) {
  const Index3 behind = moved({}, plane.normal, plane.cell_behind());
  const Medium medium = CellMedia(scene, 0, IndexBox::at(behind))[behind];
  const auto is_even = [](const Vec3& values) { return values[0] == values[1] && values[1] == values[2]; };
  return is_even(medium.permittivity) && is_even(medium.inverse_permeability);
}

/// For an end without a port: a cell from the absorber, if one lossless medium lies there.
std::optional<PortPlane> plane_before_absorber(const Scene& scene, int normal, int side) {
  const IndexBox interior = scene.hierarchy().interior(0);
  if (interior.size(normal) < 2) return std::nullopt;
  const int node = side == 0 ? interior.lo[normal] + 1 : interior.hi[normal] - 1;
  const PortPlane plane = plane_at(scene, normal, node, 1 - 2 * side, cell_axes(normal)[0]);
  if (intruder_behind(scene, normal, plane.box.min[normal], plane.facing) != nullptr ||
      flaw_behind(scene, plane) != LayerFlaw::none || !is_isotropic(scene, plane))
    return std::nullopt;
  return plane;
}

/// The error of a wave's phase goes with the mean of d² along the axis.
CellAxis cell_axis_of(const Grid& root, int a) {
  const double width = extent(root.bounds(), a);
  double cubes = 0;
  for (int cell = 0; cell < root.axis[a].cells(); ++cell) cubes += std::pow(root.axis[a].size(cell), 3);
  const int copies = root.axis[a].periodic() ? 1 : 2;
  return {copies * width, std::sqrt(cubes / width), (copies * root.axis[a].cells() - 1) / 2};
}

}  // namespace

bool UnitCell::is_in(const Case& model, const PlacedPorts& ports) {
  const auto is_plane = [](const auto& port) { return port->cell_plane() != nullptr; };
  return model.s_parameters && cell_normal(model) &&
         (has_angle(model) || std::ranges::any_of(ports, is_plane));
}

UnitCell::UnitCell(const Case& model, const Scene& scene, const PlacedPorts& ports)
    : model_(model), normal_(cell_normal(model).value_or(0)) {
  for (const int a : cell_axes(normal_)) {
    area_ *= extent(scene.hierarchy().root().bounds(), a);
    if (model.boundary.walls[a][0] != model.boundary.walls[a][1])
      note_obstacle(std::string("boundary.") + axis_name(a), "a unit cell needs the same wall at both ends");
  }
  if (model.s_parameters->together) note_obstacle("s_parameters.together", "has no orders for each port");
  find_sides(scene, ports);
  if (obstacle_) return;
  measure_clearances(scene, ports);
  find_orders(scene.hierarchy().root());
}

void UnitCell::note_obstacle(const std::string& key, const std::string& text) {
  if (!obstacle_) obstacle_ = {key, text};
}

void UnitCell::find_sides(const Scene& scene, const PlacedPorts& ports) {
  for (const auto& port : ports) {
    std::optional<int>& side = port_sides_.emplace_back();
    const PortPlane* plane = port->cell_plane();
    if (plane == nullptr) continue;
    side = plane->facing > 0 ? 0 : 1;
    std::optional<CellSide>& end = sides_[*side];
    if (end && end->plane.node != plane->node)
      note_obstacle(port->declared().key, "faces the same way as another plane port; put both on one plane");
    if (!is_isotropic(scene, *plane))
      note_obstacle(port->declared().key,
                    "has an anisotropic medium behind it, whose waves are not TE and TM");
    end = CellSide{*plane};
  }
  for (const int side : {0, 1}) {
    if (sides_[side] || model_.boundary.walls[normal_][side] != Wall::pml) continue;
    if (const auto plane = plane_before_absorber(scene, normal_, side)) sides_[side] = CellSide{*plane};
  }
  const std::vector<int>& excite = model_.s_parameters->excite;
  lit_side_ = model_.boundary.walls[normal_][1] == Wall::pml ? 1 : 0;
  for (std::size_t turn = excite.empty() ? ports.size() : excite.size(); turn-- > 0;)
    lit_side_ = port_sides_[excite.empty() ? turn : excite[turn] - 1].value_or(lit_side_);
  if (!sides_[lit_side_]) {
    note_obstacle(
        "floquet.theta",
        fmt::format("is measured at the {} end of {}, where one lossless isotropic medium must fill "
                    "the absorber and the cell before it",
                    lit_side_ == 0 ? "low" : "high", axis_name(normal_)));
  }
}

void UnitCell::measure_clearances(const Scene& scene, const PlacedPorts& ports) {
  const Box bounds = scene.hierarchy().root().bounds();
  Vec2 ends{bounds.min[normal_], bounds.max[normal_]};
  std::vector<double> faces;
  for (const int side : {0, 1}) {
    if (const std::optional<CellSide>& end = sides_[side]) {
      ends[side] = end->plane.box.min[normal_];
    } else if (model_.boundary.walls[normal_][side] != Wall::pml) {
      faces.push_back(ends[side]);
    }
  }
  const auto add_faces = [&](const Box& box) {
    for (const double face : {box.min[normal_], box.max[normal_]}) {
      if (face >= ends[0] && face <= ends[1]) faces.push_back(face);
    }
  };
  for (const Body& body : scene.bodies()) add_faces(body.bounds);
  for (const LumpedPart& part : model_.lumped) add_faces(part.box);
  for (const auto& port : ports) {
    if (port->cell_plane() == nullptr) add_faces(port->box());
  }
  if (faces.empty()) faces.push_back((ends[0] + ends[1]) / 2);
  const Vec2 outermost{std::ranges::min(faces), std::ranges::max(faces)};
  thickness_ = outermost[1] - outermost[0];
  for (const int side : {0, 1}) {
    if (std::optional<CellSide>& end = sides_[side]) end->clearance = std::abs(outermost[side] - ends[side]);
  }
}

/// They are the same at any `theta`, so that a sweep can share its runs.
void UnitCell::find_orders(const Grid& root) {
  const auto [u, v] = cell_axes(normal_);
  const Vec3 azimuth = azimuth_of(model_);
  diffraction_ = Diffraction({cell_axis_of(root, u), cell_axis_of(root, v)}, {azimuth[u], azimuth[v]});
  const double omega = 2 * pi * std::ranges::max(model_.s_parameters->frequencies);
  const double densest = std::max(medium_wavenumber(0, omega), medium_wavenumber(1, omega));
  const double k = has_angle(model_) ? medium_wavenumber(lit_side_, omega) : norm(wavevector_of(model_));
  orders_ = diffraction_.orders(has_angle(model_) ? -k : k, k, cutoff_margin * densest);
  if (orders_.size() > (asks_for_orders(model_) ? most_orders : most_unasked_orders)) {
    note_obstacle(
        "s_parameters.frequencies",
        fmt::format("gives the cell {} orders, and {} can be measured; lower the highest, or light a "
                    "finite model with a plane wave",
                    orders_.size(), most_orders));
  }
  for (const int side : {0, 1}) {
    for (std::size_t order = 0; sides_[side] && order < orders_.size(); ++order) {
      for (const int polarization : {0, 1}) waves_.push_back({side, order, polarization});
    }
  }
  is_faded_ = asks_for_orders(model_) ||
              (orders_.size() > 1 && absorber_of(model_) == Absorber::tuned && !model_.far_field);
}

std::size_t UnitCell::row_of(const OrderWave& wave) const {
  const std::size_t before = wave.side == 1 && sides_[0] ? orders_.size() : 0;
  return ports() + 2 * (before + wave.order) + wave.polarization;
}

std::optional<OrderWave> UnitCell::wave_of(std::size_t row) const {
  if (row >= ports()) return waves_[row - ports()];
  const std::optional<int> side = side_of(row);
  return side ? std::optional(OrderWave{*side}) : std::nullopt;
}

Vec2 UnitCell::shares_of(std::size_t port, std::size_t order, double k) const {
  const Port& declared = model_.ports[port];
  if (declared.polarization) return declared.polarization == Polarization::te ? Vec2{1, 0} : Vec2{0, 1};
  const int a = declared.direction == cell_axes(normal_)[0] ? 0 : 1;
  const double sign = declared.is_reversed ? -1 : 1;
  const auto [te, tm] = diffraction_.polarizations(orders_[order], k);
  return {sign * te[a], sign * tm[a]};
}

double UnitCell::medium_wavenumber(int side, double omega) const {
  const std::optional<CellSide>& end = sides_[side];
  return end ? omega * end->plane.slowness() : 0;
}

std::complex<double> UnitCell::cosine(const OrderWave& wave, double k, double omega) const {
  return diffraction_.cosine(orders_[wave.order], k, medium_wavenumber(wave.side, omega));
}

std::complex<double> UnitCell::cosine(std::size_t row, double k, double omega) const {
  const std::optional<OrderWave> wave = wave_of(row);
  return wave ? cosine(*wave, k, omega) : 1;
}

double UnitCell::least_cosine(double k, double omega) const {
  double least = 1;
  for (const OrderWave& wave : waves_) {
    if (wave.polarization == 0) least = std::min(least, std::abs(cosine(wave, k, omega)));
  }
  return least;
}

/// A sheet of 2 H makes a wave of 1 V/m, and a TE wave's tangential H has the cosine of its angle.
Vec2 UnitCell::sheet_current(std::size_t port, double k) const {
  const int side = side_of(port).value_or(0);
  const PortPlane plane = plane_of(side);
  Vec2 shares = shares_of(port, 0, k);
  const double sine =
      std::sin(angle_of(model_) * pi / 180) * plane_of(lit_side_).slowness() / plane.slowness();
  if (std::abs(sine) < 1) shares[0] *= std::sqrt(1 - sine * sine);
  const auto [te, tm] = diffraction_.polarizations({}, k);
  const double current = -2 * std::sqrt(plane.permittivity / plane.permeability);
  return {current * (shares[0] * te[0] + shares[1] * tm[0]),
          current * (shares[0] * te[1] + shares[1] * tm[1])};
}

}  // namespace yeenest
