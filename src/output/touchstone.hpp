#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest {

/// Version 1, or version 2 where the ports' references differ. A NaN is written as 0.
std::string touchstone(const SParameters& parameters, const std::vector<double>& references,
                       const std::vector<std::string>& comments);

}  // namespace yeenest
