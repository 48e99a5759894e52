#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest::cli {

void print_report(const Report& report, bool in_detail);
void print_warnings(const std::vector<std::string>& warnings, std::size_t first = 0);

}  // namespace yeenest::cli
