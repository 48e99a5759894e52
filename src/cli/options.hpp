#pragma once

#include <string>
#include <vector>

#include "yeenest/yeenest.hpp"

namespace yeenest::cli {

struct Options {
  enum class Command { print, run, check, sweep, preview, steer };

  Command command = Command::print;
  std::string text;                 ///< to print
  std::filesystem::path case_file;  ///< or the folder of the results to steer
  std::vector<std::string> overrides;
  std::vector<std::string> variations;
  std::optional<Vec3> through;  ///< in the case's unit
  RunOptions run;
  CheckOptions check;
  SteerOptions steer;
  bool quiet = false;
  bool json = false;
};

/// Throws InputError.
Options parse_options(const std::vector<std::string>& arguments);

}  // namespace yeenest::cli
