#pragma once

#include <mpi.h>

#include "yeenest/yeenest.hpp"

/// The only public header that needs MPI's. A program that includes it links the MPI that yeenest was built
/// with.
namespace yeenest {

/// For `Session session(handle_of(communicator))`, once MPI has started.
MpiHandle handle_of(MPI_Comm communicator);

}  // namespace yeenest
