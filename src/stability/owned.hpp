#pragma once

#include <petscmat.h>

namespace yeenest {

/// Destroys a PETSc object with its scope.
template <class Object, PetscErrorCode (*Destroy)(Object*)>
class Owned {
 public:
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() {
    if (PetscFinalizeCalled == PETSC_FALSE) Destroy(&object_);
  }

  Object operator*() const { return object_; }
  Object* out() { return &object_; }

 private:
  Object object_ = nullptr;
};

using Vector = Owned<Vec, VecDestroy>;
using Matrix = Owned<Mat, MatDestroy>;

}  // namespace yeenest
