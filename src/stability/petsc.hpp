#pragma once

#include <string>

namespace yeenest {

/// Starts PETSc and SLEPc unless they run already. Collective; most runs never need it.
void start_petsc();

/// Ends them if start_petsc() started them.
void stop_petsc();

std::string petsc_version();

/// Throws if a PETSc call has failed.
void petsc_check(int error_code);

}  // namespace yeenest
