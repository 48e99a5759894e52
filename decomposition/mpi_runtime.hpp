#pragma once

#include <string>

namespace yeenest {

/// Starts MPI unless it runs already; true if it did.
bool start_mpi();
void stop_mpi();

/// Ends all ranks with an exit status.
[[noreturn]] void abort_mpi(int status);

std::string mpi_version();

}  // namespace yeenest
