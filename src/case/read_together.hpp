#pragma once

#include "decomposition/communicator.hpp"
#include "src/case/toml/case_origin.hpp"

namespace yeenest {

/// As parse_case(), from an origin that may have some meshes already. Their files are not read.
Case parse_case(const std::string& text, const std::filesystem::path& file,
                const std::vector<std::string>& overrides, const std::shared_ptr<CaseOrigin>& origin);

/// As read_case(), but one rank of each machine reads the meshes, and all its ranks share them. Collective.
/// Throws InputError on all ranks.
Case read_together(const Communicator& ranks, const std::filesystem::path& file,
                   const std::vector<std::string>& overrides);

}  // namespace yeenest
