#include "decomposition/mpi_runtime.hpp"
#include "src/case/fitted_materials.hpp"
#include "src/case/read_together.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/stability/petsc.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

std::string version() { return YEENEST_VERSION; }

Session::Session()
    : owns_mpi_(start_mpi()), rank_(session_members().rank()), ranks_(session_members().size()) {
  open_session();
}

Session::Session(MpiHandle communicator) {
  open_session(communicator.fortran);
  start_mpi();
  rank_ = session_members().rank();
  ranks_ = session_members().size();
}

Session::~Session() {
  if (close_session()) stop_petsc();
  // A file may have failed in one group of ranks alone.
  if (owns_mpi_ && !session_members().any(hdf5_is_stuck())) stop_mpi();
}

void abort_all_ranks(int status) { abort_mpi(status); }

Case read_case_on_all_ranks(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  Case model = read_together(session_ranks(), file, overrides);
  // Unlike processors may round a fit differently, so the root's counts.
  std::vector<double> fits = packed_fits(model);
  session_ranks().broadcast(fits, 0);
  if (std::optional<Case> agreed = with_packed_fits(model, fits)) return std::move(*agreed);
  return model;
}

}  // namespace yeenest
