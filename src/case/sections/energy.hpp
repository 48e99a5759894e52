#pragma once

#include <cstdint>

namespace yeenest {

/// Steps between samples of the stored energy, where a case gives none.
constexpr std::int64_t default_energy_interval = 200;

/// The same with sub-steps, where the root's steps are long: rare samples would miss the peak and the decay.
constexpr std::int64_t default_energy_interval_with_links = 80;

}  // namespace yeenest
