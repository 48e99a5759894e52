#pragma once

#include <string>

#include "decomposition/communicator.hpp"

namespace yeenest {

/// Starts MPI unless it runs already; true if it did.
bool start_mpi();
void stop_mpi();

/// Sessions nest. Each has its own duplicate of a communicator, so that none of its messages can meet one of
/// the host program's. The first of these is collective, and throws InputError if there is no such
/// communicator. The second takes the ranks of the session around it, or the world, and communicates only
/// once they are used.
void open_session(int fortran_handle);
void open_session();

/// True if that was the outermost.
bool close_session();

/// The ranks of the innermost session. Collective.
Communicator session_ranks();

/// The same ranks, only to be counted: this may be the host's own communicator. It is not collective.
Communicator session_members();

/// Ends all ranks with an exit status.
[[noreturn]] void abort_mpi(int status);

std::string mpi_version();

}  // namespace yeenest
