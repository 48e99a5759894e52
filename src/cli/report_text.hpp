#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest::cli {

void print_report(const Report& report, bool in_detail);
void print_warnings(const std::vector<std::string>& warnings, const std::vector<std::string>& printed = {});

}  // namespace yeenest::cli
