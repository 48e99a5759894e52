#include "src/cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "src/base/units.hpp"
#include "src/cli/figures_text.hpp"
#include "src/cli/report_text.hpp"
#include "src/cli/resonance_text.hpp"

namespace yeenest::cli {
namespace {

/// Open MPI gives every rank a pseudo-terminal, so under mpirun it is the launcher's output that tells.
bool writes_to_terminal() {
  if (isatty(STDOUT_FILENO) == 0) return false;
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) return true;
  std::error_code ignored;
  const std::string target = std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", getppid()), ignored);
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

std::string clock_time(double seconds) {
  const auto whole = static_cast<long long>(seconds);
  if (seconds < 100) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 1);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

RunConsole::RunConsole(bool quiet) : quiet_(quiet), is_terminal_(writes_to_terminal()) {}

void RunConsole::start(const Report& report) {
  report_ = report;
  next_print_ = 0;
  if (!quiet_) print_report(report, false);
  print_warnings(report.warnings);
}

void RunConsole::progress(const Progress& progress) {
  if (quiet_ || progress.seconds < next_print_) return;
  next_print_ = progress.seconds + (is_terminal_ ? 0.2 : std::clamp(progress.seconds / 4, 5.0, 300.0));
  const double steps_per_second = static_cast<double>(progress.steps_taken) / progress.seconds;
  std::string text = fmt::format("step {}", with_separators(progress.step));
  const auto time_for = [&](std::int64_t steps) {
    return clock_time(static_cast<double>(steps) / steps_per_second);
  };
  if (progress.steps_left && progress.step + *progress.steps_left < report_.steps.value_or(INT64_MAX)) {
    text += fmt::format("  about {} left", time_for(*progress.steps_left));
  } else if (report_.steps) {
    const auto filled = static_cast<std::size_t>(12 * progress.step / *report_.steps);
    text = fmt::format("{}{:3}%  {}  {} left",
                       is_terminal_ ? fmt::format("[{:<12}] ", std::string(filled, '#')) : "",
                       100 * progress.step / *report_.steps, text, time_for(*report_.steps - progress.step));
  }
  if (progress.driven_port > 0) text = fmt::format("port {}  {}", progress.driven_port, text);
  if (progress.wavevector_run > 0) text = fmt::format("run {}  {}", progress.wavevector_run, text);
  text += fmt::format("  {:.0f} Mcells/s", steps_per_second * report_.updates_per_step / 1e6);
  if (progress.energy > 0)
    text += fmt::format("  energy {:.3g} J ({:.1f} dB)", progress.energy,
                        10 * std::log10(progress.energy / progress.peak_energy));
  if (progress.settled_to) text += fmt::format("  settled to {:.2g}", *progress.settled_to);
  // Lines are cut, not wrapped, in a narrow terminal.
  fmt::print("{}", is_terminal_ ? "\r\x1b[?7l" + text + "\x1b[K\x1b[?7h" : text + "\n");
  has_open_line_ = is_terminal_;
  std::fflush(stdout);
}

void RunConsole::end_line() {
  if (has_open_line_) std::fputs("\r\x1b[K", stdout);
  has_open_line_ = false;
  std::fflush(stdout);
}

void RunConsole::finish(const Summary& summary, const std::filesystem::path& output) {
  end_line();
  print_warnings(summary.warnings, report_.warnings);
  if (!summary.finished) {
    fmt::print(stderr, "Stopped by {} at step {}, with a checkpoint in {}; add --restart to resume.\n",
               summary.stop_reason, with_separators(summary.steps), output.string());
  }
  if (quiet_ || !summary.finished) return;
  print_resonances(summary.resonances);
  if (summary.resumed_from_step > 0)
    fmt::print("Resumed from step {}.\n", with_separators(summary.resumed_from_step));
  print_figures(summary.figures);
  if (summary.wavevector_runs > 1) {
    fmt::print("{} wavevector runs, interpolated to {:.2g}.\n", summary.wavevector_runs,
               summary.interpolation_error.value_or(0));
  }
  fmt::print("{} steps in {} at {:.0f} Mcells/s; stopped by {}{}. See {}\n", with_separators(summary.steps),
             clock_time(summary.total_seconds), summary.cells_per_second / 1e6, summary.stop_reason,
             summary.settled_to ? fmt::format(", settled to {:.2g}", *summary.settled_to) : "",
             output.string());
}

}  // namespace yeenest::cli
