#pragma once

#include <cstddef>

#include "yeenest/yeenest.hpp"

namespace yeenest::cli {

void print_report(const Report& report, bool in_detail);
void print_warnings(const std::vector<std::string>& warnings, std::size_t first = 0);

/// What a run says: a bar on a terminal, and occasional plain lines in a batch log.
class RunConsole {
 public:
  explicit RunConsole(bool quiet);

  void start(const Report& report);
  void progress(const Progress& progress);
  void finish(const Summary& summary, const std::filesystem::path& output);

  /// Clears the bar, so that other text can follow.
  void end_line();

 private:
  bool quiet_;
  bool is_terminal_;
  bool has_open_line_ = false;
  Report report_;
  double next_print_ = 0;
};

}  // namespace yeenest::cli
