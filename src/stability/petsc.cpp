#include "src/stability/petsc.hpp"

#include <fmt/format.h>
#include <slepcsys.h>

#include <stdexcept>

namespace yeenest {
namespace {

bool& was_started_alone() {
  static bool is_alone = false;
  return is_alone;
}

bool& is_ours() {
  static bool started_here = false;
  return started_here;
}

}  // namespace

void petsc_check(int error_code) {
  if (error_code == 0) return;
  const char* text = nullptr;
  PetscErrorMessage(error_code, &text, nullptr);
  throw std::runtime_error(fmt::format("PETSc failed: {}", text == nullptr ? "unknown error" : text));
}

void start_petsc() {
  PetscBool is_running = PETSC_FALSE;
  SlepcInitialized(&is_running);
  if (is_running == PETSC_TRUE) return;
  // Its start and end are collective over its own world, and neither the host's other ranks nor other groups
  // take part. Between them that world is MPI's, as a host expects; every object here names its communicator.
  was_started_alone() = PetscInitializeCalled == PETSC_FALSE;
  if (was_started_alone()) PETSC_COMM_WORLD = PETSC_COMM_SELF;
  // PETSc's handlers would take the signals that ask for a checkpoint.
  petsc_check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  petsc_check(SlepcInitializeNoArguments());
  is_ours() = true;
  if (was_started_alone()) PETSC_COMM_WORLD = MPI_COMM_WORLD;
}

void stop_petsc() {
  if (!is_ours()) return;
  if (was_started_alone()) PETSC_COMM_WORLD = PETSC_COMM_SELF;
  SlepcFinalize();
  is_ours() = false;
  // The host may start it next, on a world of its own.
  if (PetscInitializeCalled == PETSC_FALSE) PETSC_COMM_WORLD = MPI_COMM_NULL;
}

std::string petsc_version() {
  return fmt::format("{}.{}.{}", PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR, PETSC_VERSION_SUBMINOR);
}

}  // namespace yeenest
