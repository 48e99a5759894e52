#pragma once

#include <cstdint>
#include <vector>

#include "decomposition/exact_sum.hpp"
#include "src/scheme/real_array.hpp"

namespace yeenest {

/// One rank's terms of the energy balance, in joules. Stored terms are for the present step, and the others
/// are running totals.
class Books {
 public:
  enum Total { stored, supplied, dissipated, absorbed, totals };

  /// What an interface has passed into the grid on each side, and what its lumping stores and has lost.
  enum InterfaceTerm { into_coarse, into_fine, lumped_stored, lumped_dissipated, interface_terms };

  /// Without an audit, no interface has terms of its own.
  explicit Books(int audited_subgrids) : sums_(totals + interface_terms * audited_subgrids) {}

  bool has_interfaces() const { return sums_.size() > totals; }
  static std::size_t index(int subgrid, InterfaceTerm term) {
    return totals + interface_terms * (subgrid - 1) + term;
  }
  ExactSum& operator[](std::size_t entry) { return sums_[entry]; }
  std::vector<ExactSum>& sums() { return sums_; }

 private:
  std::vector<ExactSum> sums_;
};

/// Something beside the Yee regions that acts on the fields of its own rank: a source or a lumped part.
/// It pins the rows that it touches. Step n takes E from n to n + 1, and H from n - 1/2 to n + 1/2.
class Subsystem {
 public:
  Subsystem() = default;
  Subsystem(const Subsystem&) = delete;
  Subsystem& operator=(const Subsystem&) = delete;
  virtual ~Subsystem() = default;

  /// May add to H, on ghosts too.
  virtual void before_sweep(std::int64_t /*step*/) {}

  /// May change owned E, before it is sent.
  virtual void after_sweep(std::int64_t step) = 0;

  virtual void add_stored(Books& /*books*/) const {}

  /// What flowed during a step, given the fields before it.
  virtual void add_flows(Books& books, std::int64_t step, const RealArray& before) const = 0;
};

}  // namespace yeenest
