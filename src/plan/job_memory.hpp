#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest {

class Partition;
class Plan;

/// Adds the objects, the ports and the records to each rank's bytes, once the report has the steps. Rank 0
/// stands for the first of each machine.
void add_bytes_beside_cells(const Plan& plan, const Partition& partition, Report& report);

}  // namespace yeenest
