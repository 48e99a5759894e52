#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest {

class Plan;

/// Of the meshes that the ranks of a machine share, on the first of them.
struct MeshMemory {
  double kept = 0;
  double while_read = 0;  ///< the peak, before anything else takes memory
};

MeshMemory shared_mesh_memory(const Case& model);

/// Adds the objects, the ports and the records to each rank's bytes, once the report has the steps. Rank 0
/// stands for the first of each machine.
void add_bytes_beside_cells(const Plan& plan, Report& report);

}  // namespace yeenest
