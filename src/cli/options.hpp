#pragma once

#include <string>
#include <vector>

#include "yeenest/yeenest.hpp"

namespace yeenest::cli {

struct Options {
  enum class Command { print, run, check, sweep, preview };

  Command command = Command::print;
  std::string text;  ///< to print
  std::filesystem::path case_file;
  std::vector<std::string> overrides;
  std::vector<std::string> variations;
  std::optional<Vec3> through;  ///< in the case's unit
  RunOptions run;
  CheckOptions check;
  bool quiet = false;
  bool json = false;
};

/// Throws InputError.
Options parse_options(const std::vector<std::string>& arguments);

}  // namespace yeenest::cli
