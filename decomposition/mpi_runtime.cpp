#include "decomposition/mpi_runtime.hpp"

#include <mpi.h>

#include <cstdlib>
#include <vector>

#include "yeenest/mpi.hpp"

namespace yeenest {
namespace {

struct OpenSession {
  MPI_Comm members = MPI_COMM_WORLD;
  MPI_Comm duplicate = MPI_COMM_NULL;
};

/// The first serves a program that has no session. They are never destroyed, for a session may be a global.
std::vector<OpenSession>& open_sessions() {
  static auto& sessions = *new std::vector<OpenSession>(1);
  return sessions;
}

bool is_mpi_running() {
  int is_started = 0;
  int has_ended = 0;
  MPI_Initialized(&is_started);
  MPI_Finalized(&has_ended);
  return is_started != 0 && has_ended == 0;
}

/// No call checks MPI's error codes, so the host's choice to have them returned must not be inherited.
MPI_Comm duplicate_of(MPI_Comm original) {
  MPI_Comm duplicate = MPI_COMM_NULL;
  if (MPI_Comm_dup(original, &duplicate) != MPI_SUCCESS)
    throw std::runtime_error("MPI cannot duplicate the communicator");
  MPI_Comm_set_errhandler(duplicate, MPI_ERRORS_ARE_FATAL);
  return duplicate;
}

/// An unknown handle is a null pointer in Open MPI.
bool is_one_group(MPI_Comm communicator) {
  if (communicator == MPI_COMM_NULL || communicator == MPI_Comm{}) return false;
  int joins_two = 0;
  return MPI_Comm_test_inter(communicator, &joins_two) == MPI_SUCCESS && joins_two == 0;
}

}  // namespace

MpiHandle handle_of(MPI_Comm communicator) {
  if (!is_mpi_running()) throw InputError("start MPI before giving yeenest a communicator");
  return {MPI_Comm_c2f(communicator)};
}

void open_session(int fortran_handle) {
  if (!is_mpi_running()) throw InputError("start MPI before giving yeenest a communicator");
  MPI_Comm given = MPI_Comm_f2c(fortran_handle);
  if (!is_one_group(given))
    throw InputError(
        "a session needs an intracommunicator that this rank is in; a rank with MPI_COMM_NULL opens none");
  MPI_Comm duplicate = duplicate_of(given);
  open_sessions().push_back({duplicate, duplicate});
}

void open_session() { open_sessions().push_back({open_sessions().back().members}); }

bool close_session() {
  MPI_Comm& duplicate = open_sessions().back().duplicate;
  if (duplicate != MPI_COMM_NULL && is_mpi_running()) MPI_Comm_free(&duplicate);
  open_sessions().pop_back();
  return open_sessions().size() == 1;
}

Communicator session_ranks() {
  OpenSession& session = open_sessions().back();
  if (session.duplicate == MPI_COMM_NULL) session.duplicate = duplicate_of(session.members);
  return Communicator(session.duplicate);
}

Communicator session_members() { return Communicator(open_sessions().back().members); }

bool start_mpi() {
  // HDF5 uses no shared file pointer. By default Open MPI guards one with a semaphore that is named after the
  // file and outlives the job, so a rank killed while it holds that would hang each restart on its machine.
  setenv("OMPI_MCA_sharedfp", "individual", 0);
  int is_started = 0;
  MPI_Initialized(&is_started);
  if (is_started == 0) MPI_Init(nullptr, nullptr);
  return is_started == 0;
}

void stop_mpi() { MPI_Finalize(); }

void abort_mpi(int status) {
  MPI_Abort(open_sessions().back().members, status);
  std::_Exit(status);  // the standard only promises an attempt
}

std::string mpi_version() {
  std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  return text.substr(0, text.find_first_of(std::string_view(",\n\0", 3)));
}

}  // namespace yeenest
