#pragma once

#include "src/grid/substeps.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// The grids that step together on a rank, and the levels of the subgrids that are linked to them.
///
/// Siblings with the same count share a level, and so their messages. Every rank has such a level, even if it
/// holds none of its cells. But small subgrids that lie well within one rank are taken out of it, into levels
/// of that rank alone that fit in cache.
struct LevelLayout {
  int substeps = 1;  ///< in a step of the level above
  bool is_shared = true;
  std::vector<int> linked;    ///< the subgrids whose parents are in the level above
  std::vector<int> unlinked;  ///< those whose parents are in this one
  std::vector<LevelLayout> children;
};

LevelLayout root_level_layout(const Domain& domain, const Substeps& substeps);

/// One step of one child.
struct ChildTurn {
  std::size_t child = 0;
  int substep = 0;
};

/// The order of the children's steps within one of their parent's. Shared children keep pace with each other,
/// in an order that all ranks agree on, so that no rank waits while another is busy with a sibling. Each of
/// the others takes all its steps at once, and they are spread evenly in between.
std::vector<ChildTurn> turns_of(const std::vector<LevelLayout>& children);

}  // namespace yeenest
