#pragma once

#include "src/floquet/diffraction.hpp"
#include "src/ports/plane_port.hpp"

namespace yeenest {

/// A plane across the cell at which the orders are measured, with one medium behind it.
struct CellSide {
  PortPlane plane;
  double clearance = 0;  ///< to the first thing in front of it
};

/// One wave that leaves the cell.
struct OrderWave {
  int side = 0;  ///< 0 at the low end of the normal
  std::size_t order = 0;
  int polarization = 0;  ///< as in Polarization
};

/// An order beyond its cut-off is watched until its cosine has this size.
constexpr double watched_cosine = 0.5;

/// A wave this near to its cut-off takes hundreds of periods to cross the cell.
constexpr double grazing_cosine = 0.1;

/// A periodic cell with open ends, seen as a network: each port, and each wave of each order, has a row.
class UnitCell {
 public:
  /// Why the orders of a case cannot be measured.
  struct Obstacle {
    std::string key;
    std::string text;
  };

  /// Whether the case has such a cell, obstacles aside.
  static bool is_in(const Case& model, const PlacedPorts& ports);

  /// The ports have passed their checks.
  UnitCell(const Case& model, const Scene& scene, const PlacedPorts& ports);

  /// With one, nothing else here may be used.
  const std::optional<Obstacle>& obstacle() const { return obstacle_; }

  /// Whether S comes from the orders' faded records, so that waves that graze the cell need not die away.
  bool is_faded() const { return is_faded_; }

  int normal() const { return normal_; }
  double area() const { return area_; }
  const Diffraction& diffraction() const { return diffraction_; }
  const std::vector<Order>& orders() const { return orders_; }
  const std::array<std::optional<CellSide>, 2>& sides() const { return sides_; }

  /// Of a side that is measured.
  PortPlane plane_of(int side) const { return sides_[side].value_or(CellSide{}).plane; }
  double clearance_of(int side) const { return sides_[side].value_or(CellSide{}).clearance; }

  bool has_port_on(int side) const { return std::ranges::count(port_sides_, std::optional(side)) > 0; }

  /// Whether an end is open, but not measured.
  bool misses_power_on(int side) const {
    return !sides_[side] && model_.boundary.walls[normal_][side] == Wall::pml;
  }

  /// Of one of the cell's two axes.
  Wall walls_on(int axis) const { return model_.boundary.walls[axis][0]; }

  /// The one in whose medium `theta` is measured.
  int lit_side() const { return lit_side_; }

  /// Of all that scatters, along the normal.
  double thickness() const { return thickness_; }

  /// The ports' rows come first, and then those of waves().
  std::size_t ports() const { return port_sides_.size(); }
  const std::vector<OrderWave>& waves() const { return waves_; }
  std::size_t rows() const { return ports() + waves_.size(); }
  std::size_t row_of(const OrderWave& wave) const;

  /// Of a plane port.
  std::optional<int> side_of(std::size_t port) const { return port_sides_[port]; }

  /// The wave whose cut-off a row has, if any.
  std::optional<OrderWave> wave_of(std::size_t row) const;

  /// The shares of TE and of TM in what a plane port takes from an order. One with a `direction` takes the
  /// co-polar part, by Ludwig's third definition.
  Vec2 shares_of(std::size_t port, std::size_t order, double k) const;

  /// `omega` is from grid_omega().
  double medium_wavenumber(int side, double omega) const;
  std::complex<double> cosine(const OrderWave& wave, double k, double omega) const;

  /// The same for a row; 1 for a port that is not a plane.
  std::complex<double> cosine(std::size_t row, double k, double omega) const;
  bool propagates(std::size_t row, double k, double omega) const { return cosine(row, k, omega).real() > 0; }

  /// The size of the cosine of the order that is nearest to its cut-off.
  double least_cosine(double k, double omega) const;

  /// The sheet that drives a plane port, in A/m along the cell's axes.
  Vec2 sheet_current(std::size_t port, double k) const;

 private:
  void find_sides(const Scene& scene, const PlacedPorts& ports);
  void measure_clearances(const Scene& scene, const PlacedPorts& ports);
  void find_orders(const Grid& root);
  void note_obstacle(const std::string& key, const std::string& text);

  const Case& model_;
  int normal_;
  double area_ = 1;
  double thickness_ = 0;
  int lit_side_ = 1;
  bool is_faded_ = false;
  std::optional<Obstacle> obstacle_;
  Diffraction diffraction_;
  std::vector<Order> orders_;
  std::array<std::optional<CellSide>, 2> sides_;
  std::vector<std::optional<int>> port_sides_;
  std::vector<OrderWave> waves_;
};

}  // namespace yeenest
