#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// Whether a folder has the finished results of just this case file and overrides.
bool holds_results_of(const std::filesystem::path& output, const Case& model);

}  // namespace yeenest
