#include "decomposition/mpi_runtime.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/run/plan.hpp"
#include "src/stability/petsc.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

std::string version() { return YEENEST_VERSION; }

Session::Session()
    : owns_mpi_(start_mpi()), rank_(Communicator::world().rank()), ranks_(Communicator::world().size()) {}

Session::~Session() {
  stop_petsc();
  if (owns_mpi_) hdf5_is_stuck() ? Communicator::world().barrier() : stop_mpi();
}

Report check(const Case& model, const CheckOptions& options) {
  return Plan(model, Communicator::world(), options).report();
}

}  // namespace yeenest
