#pragma once

#include "yeenest/figures.hpp"

namespace yeenest::cli {

/// The first few ports and patterns; summary.json has all.
void print_figures(const Figures& figures);

}  // namespace yeenest::cli
