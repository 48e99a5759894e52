#pragma once

#include <vector>

#include "decomposition/exact_sum.hpp"

namespace yeenest {

/// One rank's terms of the energy balance, in joules. Stored terms are for the present step, and the others
/// are running totals.
class EnergyBalance {
 public:
  enum Total { stored, supplied, dissipated, absorbed, totals };

  /// What an interface has passed into the grid on each side, and what it stores and has lost, by its lumping
  /// and in its link.
  enum InterfaceTerm { into_coarse, into_fine, lumped_stored, lumped_dissipated, interface_terms };

  /// What a link's waves have brought it from each side, and what it stores and has lost.
  enum LinkTerm { from_parent, from_child, link_stored, link_dissipated, link_terms };

  /// Without an audit, no interface has terms of its own.
  EnergyBalance(int audited_subgrids, bool has_links)
      : subgrids_(audited_subgrids),
        sums_(totals + interface_terms * subgrids_ + (has_links ? link_terms * subgrids_ : 0)) {}

  std::size_t size() const { return sums_.size(); }
  bool has_interfaces() const { return subgrids_ > 0; }
  std::size_t link_index(int subgrid, LinkTerm term) const {
    return totals + interface_terms * subgrids_ + link_terms * (subgrid - 1) + term;
  }
  static std::size_t index(int subgrid, InterfaceTerm term) {
    return totals + interface_terms * (subgrid - 1) + term;
  }
  ExactSum& operator[](std::size_t entry) { return sums_[entry]; }
  std::vector<ExactSum>& sums() { return sums_; }

 private:
  int subgrids_;
  std::vector<ExactSum> sums_;
};

}  // namespace yeenest
