#pragma once

#include <cstdlib>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace yeenest {

/// Gives what has been freed back to the system. The allocator would keep it, under some MPIs all of it.
inline void return_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace yeenest
