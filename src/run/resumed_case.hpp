#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest {

/// The case with rounded meshes, if the run resumes a checkpoint that was made with those. Its fields, its
/// time step and its cut cells all belong to them. Collective.
std::optional<Case> case_of_older_checkpoint(const Case& model, const RunOptions& options);

}  // namespace yeenest
