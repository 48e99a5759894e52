#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "yeenest/case.hpp"

namespace yeenest {

/// A hash of each part of a case that its state depends on, with the part's name. The length of the run is
/// not among them. Checkpoints store these, so the order and the values of format 1 must stay as they are.
std::vector<std::pair<std::string, std::uint64_t>> fingerprints(const Case& model, double time_step);

/// One hash of them all but the time step, which covers the files that a case names too.
std::int64_t fingerprint(const Case& model);

}  // namespace yeenest
