#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest::cli {

/// What a run says: a bar on a terminal, and occasional plain lines in a batch log.
class RunConsole {
 public:
  explicit RunConsole(bool quiet);
  RunConsole(const RunConsole&) = delete;
  RunConsole& operator=(const RunConsole&) = delete;

  /// Clears the bar, so that an error can follow.
  ~RunConsole() { end_line(); }

  void start(const Report& report);
  void progress(const Progress& progress);
  void finish(const Summary& summary, const std::filesystem::path& output);

 private:
  void end_line();

  bool quiet_;
  bool is_terminal_;
  bool has_open_line_ = false;
  Report report_;
  double next_print_ = 0;
};

}  // namespace yeenest::cli
