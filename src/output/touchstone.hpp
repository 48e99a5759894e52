#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest {

/// Version 1, or version 2 where the ports' references differ. A NaN is written as 0. `notes` is empty, or
/// has a comment to follow each frequency.
std::string touchstone(const SParameters& parameters, const std::vector<double>& references,
                       const std::vector<std::string>& comments, const std::vector<std::string>& notes = {});

}  // namespace yeenest
