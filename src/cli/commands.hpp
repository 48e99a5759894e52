#pragma once

#include "src/cli/options.hpp"

namespace yeenest::cli {

/// False if a run stopped early. Only rank 0 speaks.
bool execute(const Options& options, const Session& session);

}  // namespace yeenest::cli
