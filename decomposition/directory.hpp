#pragma once

#include <cstdint>
#include <vector>

#include "decomposition/shared_values.hpp"

namespace yeenest {

/// The positions of `wanted` keys in a list of which each rank has a slice, starting at `first`; -1 for a key
/// that is not there. Keys meet on a rank chosen by their hash, so no rank sees them all. Collective.
std::vector<std::int64_t> find_positions(const Communicator& ranks, const std::vector<SiteKey>& slice,
                                         std::int64_t first, const std::vector<SiteKey>& wanted);

}  // namespace yeenest
