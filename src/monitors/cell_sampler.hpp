#pragma once

#include "src/output/field_view.hpp"
#include "src/scheme/domain.hpp"

namespace yeenest {

/// Reads field components at the centres of a rank's cells in a view, or where its plane crosses them.
class CellSampler {
 public:
  CellSampler(const Domain& domain, const Box& box);

  const std::vector<ViewPart>& parts() const { return parts_; }

  /// With x running fastest; NaN in a covered cell.
  std::vector<double> read(std::size_t part, const FieldComponent& component) const;

 private:
  /// The cells that a plain mean would get wrong, being covered or beside one that does not count.
  struct Exception {
    std::int64_t position = 0;
    bool is_covered = false;
    std::array<std::array<double, 2>, 3> live_shares{};  // of H on the low and high faces
  };

  const Domain& domain_;
  std::vector<ViewPart> parts_;
  std::vector<std::vector<Exception>> exceptions_;
};

}  // namespace yeenest
