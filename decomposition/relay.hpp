#pragma once

#include <vector>

#include "decomposition/communicator.hpp"

namespace yeenest {

/// The `values` of rank `from` on rank `to`, and none on the others. Only those two ranks take part, and all
/// ranks must make such calls in the same order.
std::vector<double> relayed(const Communicator& ranks, std::vector<double> values, int from, int to);

/// Adds up lists of exact sums, to which only some ranks give terms, on one rank that keeps the totals. The
/// lists meet in a tree, so that no rank holds more than a few of them, and the other ranks do nothing.
class SumTree {
 public:
  /// Collective.
  SumTree(const Communicator& ranks, bool has_terms, int keeper);

  /// `packed` is `count` sums from ExactSum::pack(), or nothing on a rank that has no terms. Gives the totals
  /// on the keeper. All ranks must make such calls in the same order.
  std::vector<double> totals(std::vector<int> packed, std::size_t count) const;

 private:
  Communicator ranks_;
  int keeper_;
  std::optional<int> parent_;
  std::vector<int> children_;
};

}  // namespace yeenest
