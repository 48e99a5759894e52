#pragma once

#include <array>
#include <complex>
#include <vector>

namespace yeenest {

/// Along the cell's two axes.
using Vec2 = std::array<double, 2>;
using Order = std::array<int, 2>;

struct CellAxis {
  double period = 0;      ///< twice the cell's width between mirror walls
  double cell_size = 0;   ///< of the even grid that has the same dispersion
  int highest_order = 0;  ///< that its cells can hold
};

/// Where an order grazes the cell.
struct Cutoff {
  double wavenumber = 0;
  int sense = 1;  ///< 1 if the order propagates below that, and -1 if above
};

/// What the leapfrog makes of 2 pi f.
double grid_omega(double frequency, double time_step);

/// The plane waves that a periodic cell scatters into, as the grid has them. Throughout, `k` is the Bloch
/// wavenumber along the azimuth, and `medium` the wavenumber of a medium at grid_omega().
class Diffraction {
 public:
  Diffraction() = default;
  Diffraction(const std::array<CellAxis, 2>& cell_axes, const Vec2& azimuth)
      : axes_(cell_axes), azimuth_(azimuth) {}

  /// k + 2 pi m / period.
  Vec2 wavevector(const Order& order, double k) const;

  /// What differences make of that: (2 / d) sin(k d / 2).
  Vec2 on_grid(const Order& order, double k) const;

  /// Of the order's angle from the normal. It is negative imaginary beyond the cut-off.
  std::complex<double> cosine(const Order& order, double k, double medium) const;

  /// The unit vectors of tangential E, for TE and for TM. Within the plane of incidence they are the same for
  /// all orders, and so have no jump where an order passes the normal.
  std::array<Vec2, 2> polarizations(const Order& order, double k) const;

  /// The k at which the specular order has an angle with this sine.
  double wavenumber_at(double sine, double medium) const;

  /// None or two.
  std::vector<Cutoff> cutoffs(const Order& order, double medium) const;

  /// Those that propagate at some k from `least` to `most`: (0, 0), and then ever higher ones.
  std::vector<Order> orders(double least, double most, double medium) const;

 private:
  double grid_share(const Order& order, double k) const;

  std::array<CellAxis, 2> axes_{};
  Vec2 azimuth_{};
};

}  // namespace yeenest
