#pragma once

#include "src/floquet/unit_cell.hpp"
#include "src/scheme/stepper.hpp"

namespace yeenest {

/// The Fourier coefficients of the tangential fields on the sides of a cell. They are summed in integers, so
/// that no bit depends on the partition, and along one axis after the other.
class OrderProjection {
 public:
  OrderProjection(Stepper& stepper, const UnitCell& cell, double k);

  /// Of one order on one side: E along each of the cell's axes, and then the H, half a cell behind, that
  /// carries the power of each towards the front.
  static constexpr std::size_t signals_per_order = 4;

  /// [side][order][signal], without sides that are not measured. Collective.
  std::vector<std::complex<double>> coefficients() const;

 private:
  /// This rank's part of one signal on one side.
  struct Sheet {
    std::size_t columns = 0;                                               // along the first axis
    std::vector<std::size_t> offsets;                                      // [line][column]
    std::vector<std::vector<std::complex<double>>> first_weights;          // [m][column]
    std::vector<std::vector<std::array<std::int64_t, 2>>> second_weights;  // [n][line]
  };

  Sheet sheet_of(const PortPlane& plane, std::size_t signal, double k) const;
  std::vector<std::complex<double>> weights(int lateral, int component, const IndexBox& sites, int order,
                                            double k) const;
  std::vector<std::complex<double>> fields_on(const Sheet& sheet) const;
  void add_sums(const Sheet& sheet, const std::vector<std::complex<double>>& scaled,
                std::vector<std::int64_t>& limbs) const;

  const Domain& domain_;
  const Domain* quadrature_;
  const UnitCell& cell_;
  Order lowest_{};
  Order highest_{};
  std::vector<Sheet> sheets_;  // [side][signal]
};

}  // namespace yeenest
