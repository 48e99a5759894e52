#pragma once

#include "src/output/output_folder.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// The name of one that is whole, with or without fields.
std::optional<std::string> any_checkpoint_in(const OutputFolder& folder);

/// The case as the first release read it, with rounded meshes or a smaller loss, if the run resumes a
/// checkpoint of that. Fields cannot change their model midway, so the run ends as it began, and warns.
/// Collective.
std::optional<Case> case_of_older_checkpoint(const Case& model, const RunOptions& options);

}  // namespace yeenest
