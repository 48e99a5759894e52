#include <mpi.h>

#include "src/output/hdf5_file.hpp"
#include "src/run/plan.hpp"
#include "src/stability/petsc.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

std::string version() { return YEENEST_VERSION; }

Session::Session() {
  int is_started = 0;
  MPI_Initialized(&is_started);
  owns_mpi_ = is_started == 0;
  if (owns_mpi_) MPI_Init(nullptr, nullptr);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
}

Session::~Session() {
  stop_petsc();
  if (owns_mpi_) hdf5_is_stuck() ? MPI_Barrier(MPI_COMM_WORLD) : MPI_Finalize();
}

Report check(const Case& model, const CheckOptions& options) {
  return Plan(model, Communicator(MPI_COMM_WORLD), options).report();
}

}  // namespace yeenest
