#pragma once

#include <optional>
#include <string>

namespace yeenest::cli {

/// A launcher from another MPI starts N copies that each think they are alone, and that would write over each
/// other. If that has happened, the message for this copy to print; all but the first copy get an empty one.
std::optional<std::string> foreign_launcher(int ranks);

}  // namespace yeenest::cli
