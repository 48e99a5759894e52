#pragma once

#include <cstddef>
#include <cstdint>

/// Bounds on input, far above real use, so that a slip is refused at once. docs/cluster.md lists them.
namespace yeenest::limits {

constexpr std::size_t text_bytes = std::size_t{64} << 20U;
constexpr std::int64_t cells_per_axis = 10'000'000;
constexpr double cells = 1e14;
constexpr int nesting = 12;
constexpr int ratio = 1000;
constexpr int substeps = 1000;  ///< in a step of the parent
constexpr double substeps_per_root_step = 1e8;
constexpr std::int64_t items = 2'000'000;  ///< objects, or subgrids, after repeats
constexpr std::int64_t triangles = 20'000'000;
constexpr std::size_t mesh_bytes = std::size_t{4} << 30U;
constexpr std::int64_t list_points = 1'000'000;
constexpr int ranks = 4'000'000;
constexpr double pattern_values = 5e7;
constexpr std::size_t sweep_points = 100'000;
constexpr double steps = 1e10;

}  // namespace yeenest::limits
