#pragma once

#include "src/floquet/cell_results.hpp"
#include "src/plan/plan.hpp"

namespace yeenest {

/// Warns of what makes the results of a faded cell doubtful. Collective.
void check_cell_results(const Plan& plan, const CellResults& results, const Communicator& ranks,
                        Diagnostics& found);

}  // namespace yeenest
