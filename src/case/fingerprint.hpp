#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "yeenest/case.hpp"

namespace yeenest {

/// A hash of each part of a case that its state depends on, with the part's name. The length of the run is
/// not among them. Checkpoints store these. The twelve of format 1 never change, and a thirteenth follows if
/// a later key of the top level or of [run] is not at its default. `substeps` has those of all grids, or is
/// empty if all take the root's step.
using Fingerprints = std::vector<std::pair<std::string, std::uint64_t>>;
Fingerprints fingerprints(const Case& model, double time_step, const std::vector<int>& substeps = {});

/// The name of that thirteenth.
constexpr const char* later_settings = "settings";

/// One hash of them all but the time step, which covers the files that a case names too.
std::int64_t fingerprint(const Case& model);

/// A hash of every value, also of those that a restart may change.
std::uint64_t digest(const Case& model);

}  // namespace yeenest
