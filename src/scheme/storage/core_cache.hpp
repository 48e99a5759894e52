#pragma once

#include <cstddef>

namespace yeenest {

/// The second-level cache that falls to one core of this machine. No result depends on it.
std::size_t core_cache_bytes();

}  // namespace yeenest
