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

/// Of the meshes that the ranks of a machine share, on the first of them.
struct MeshMemory {
  double kept = 0;
  double while_read = 0;  ///< the peak, before anything else takes memory
};

MeshMemory shared_mesh_memory(const Case& model);

}  // namespace yeenest
