#include "src/cli/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "src/case/units.hpp"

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

std::string limit_text(double seconds) {
  return std::isfinite(seconds) ? fmt::format("{:.6g} s", seconds) : "none";
}

template <class Figure>
void print_spread(const char* title, const std::vector<RankReport>& ranks, Figure RankReport::*figure,
                  const char* unit) {
  const auto [least, most] = std::ranges::minmax(ranks, {}, figure);
  const auto show = [&](Figure value) {
    return *unit == 0 ? with_separators(value) : with_prefix(static_cast<double>(value), unit);
  };
  fmt::print("{:<22}{} to {} per rank\n", title, show(least.*figure), show(most.*figure));
}

void print_details(const Report& report) {
  constexpr std::size_t most_lines = 16;
  if (report.partition.size() > 1) {
    print_spread("halo per step", report.partition, &RankReport::halo_bytes, "B");
    print_spread("neighbours", report.partition, &RankReport::neighbours, "");
    fmt::print("\n{:>6}  {:<44}{:>12}\n", "rank", "root cells", "memory");
    for (std::size_t rank = 0; rank < std::min(most_lines, report.partition.size()); ++rank) {
      const RankReport& part = report.partition[rank];
      fmt::print(
          "{:>6}  {:<44}{:>12}\n", rank,
          fmt::format("[{}] to [{}]", fmt::join(part.first_cell, ", "), fmt::join(part.end_cell, ", ")),
          with_prefix(static_cast<double>(part.bytes), "B"));
    }
    if (report.partition.size() > most_lines) fmt::print("   ...  --json lists all\n");
  }
  const bool has_verdicts = !report.verdicts.empty();
  fmt::print("\n{:<24}{:>16}{:>18}{}\n", "region", "cells", "classical limit",
             has_verdicts ? "  singular-value limit" : "");
  for (std::size_t index = 0; index < report.regions.size() && (has_verdicts || index < most_lines);
       ++index) {
    const RegionReport& region = report.regions[index];
    fmt::print(
        "{:<24}{:>16}{:>18}{}\n", region.name, with_separators(region.cells),
        limit_text(region.classical_limit),
        region.singular_value_limit ? fmt::format("{:>22}", limit_text(*region.singular_value_limit)) : "");
  }
  if (!has_verdicts && report.regions.size() > most_lines) fmt::print("...  --json lists all\n");
  if (has_verdicts) fmt::print("\n{:<28}{:<13}{:<16}{}\n", "subsystem", "verdict", "largest step", "why");
  for (const Verdict& verdict : report.verdicts) {
    const std::string step = verdict.largest_step ? limit_text(*verdict.largest_step) : "any";
    fmt::print("{:<28}{:<13}{:<16}{}\n", verdict.subsystem, verdict.proven ? "dissipative" : "not proven",
               verdict.proven ? step : "-", verdict.remark);
  }
  fmt::print("\nRegion '{}' limits the time step.\n", report.limited_by);
}

}  // namespace

void print_warnings(const std::vector<std::string>& warnings, std::size_t first) {
  for (std::size_t i = first; i < warnings.size(); ++i) fmt::print(stderr, "warning: {}\n", warnings[i]);
}

void print_report(const Report& report, bool in_detail) {
  const auto line = [](const char* title, const std::string& text) { fmt::print("{:<22}{}\n", title, text); };
  line("cells", fmt::format("{} in {} region{}", with_separators(report.cells), report.regions.size(),
                            report.regions.size() > 1 ? "s" : ""));
  line("time step", fmt::format("{:#.4g} ps", report.time_step * 1e12));
  line("steps", report.steps ? with_separators(*report.steps) : "until the energy has decayed");
  if (report.cells_per_wavelength)
    line("cells per wavelength", fmt::format("{:.1f} or more", *report.cells_per_wavelength));
  line("ranks", fmt::format("{}, imbalance {:.2f}", report.partition.size(), report.imbalance));
  line("memory", with_prefix(static_cast<double>(report.bytes_per_rank), "B") + " per rank");
  if (in_detail) print_details(report);
  std::fflush(stdout);
}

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
  if (report_.steps) {
    const auto filled = static_cast<std::size_t>(12 * progress.step / *report_.steps);
    text = fmt::format("{}{:3}%  {}  {} left",
                       is_terminal_ ? fmt::format("[{:<12}] ", std::string(filled, '#')) : "",
                       100 * progress.step / *report_.steps, text,
                       clock_time(static_cast<double>(*report_.steps - progress.step) / steps_per_second));
  }
  if (progress.driven_port > 0) text = fmt::format("port {}  {}", progress.driven_port, text);
  text += fmt::format("  {:.0f} Mcells/s", steps_per_second * static_cast<double>(report_.cells) / 1e6);
  if (progress.energy > 0)
    text += fmt::format("  energy {:.3g} J ({:.1f} dB)", progress.energy,
                        10 * std::log10(progress.energy / progress.peak_energy));
  // Lines are cut, not wrapped, in a narrow terminal.
  fmt::print("{}", is_terminal_ ? "\r\x1b[?7l" + text + "\x1b[K\x1b[?7h" : text + "\n");
  has_open_line_ = is_terminal_;
  std::fflush(stdout);
}

void RunConsole::end_line() {
  if (has_open_line_) fmt::print("\r\x1b[K");
  has_open_line_ = false;
  std::fflush(stdout);
}

void RunConsole::finish(const Summary& summary, const std::filesystem::path& output) {
  end_line();
  print_warnings(summary.warnings, report_.warnings.size());
  if (!summary.finished) {
    fmt::print(stderr, "Stopped by {} at step {}, with a checkpoint in {}; add --restart to resume.\n",
               summary.stop_reason, with_separators(summary.steps), output.string());
  }
  if (quiet_ || !summary.finished) return;
  if (summary.resumed_from_step > 0)
    fmt::print("Resumed from step {}.\n", with_separators(summary.resumed_from_step));
  fmt::print("{} steps in {} at {:.0f} Mcells/s; stopped by {}. See {}\n", with_separators(summary.steps),
             clock_time(summary.total_seconds), summary.cells_per_second / 1e6, summary.stop_reason,
             output.string());
}

}  // namespace yeenest::cli
