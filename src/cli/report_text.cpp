#include "src/cli/report_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/base/text.hpp"
#include "src/base/units.hpp"

namespace yeenest::cli {
namespace {

std::string limit_text(double seconds) {
  return std::isfinite(seconds) ? fmt::format("{:.6g} s", seconds) : "none";
}

/// Room for the longest name and a space. fmt pads by a terminal's columns, of which a Chinese character
/// takes two, so its padding tells how many a name takes.
template <class Row>
std::size_t column_width(const std::vector<Row>& rows, std::size_t shown, std::string Row::*name,
                         std::size_t least) {
  constexpr std::size_t ample = 1000;
  for (std::size_t index = 0; index < shown; ++index) {
    const std::string text = printable(rows[index].*name);
    const std::size_t padding = fmt::format("{:<{}}", text, ample).size() - text.size();
    least = std::max(least, ample - padding + 1);
  }
  return least;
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

std::string local_steps_text(const Report& report) {
  const double shortest = std::ranges::min(report.regions, {}, &RegionReport::time_step).time_step;
  std::string text;
  if (shortest < report.time_step)
    text = fmt::format(" in the root, and down to {:#.4g} ps in subgrids", shortest * 1e12);
  if (report.local_step_gain.value_or(1) >= 1.05)
    text +=
        fmt::format("; `run.local_steps = true` would take {:.1f} times less work", *report.local_step_gain);
  return text;
}

std::string fit_text(const MaterialFit& fit) {
  const auto percent = [](double share) { return fmt::format("{:.{}f}%", 100 * share, share < 0.1 ? 2 : 0); };
  return fmt::format(
      "'{}': {} pole{}, {} from {} to {}", printable(fit.material), fit.poles, fit.poles == 1 ? "" : "s",
      fit.error ? fmt::format("within {} (its loss {})", percent(*fit.error), percent(fit.loss_error))
                : "its loss tangent within " + percent(fit.loss_error),
      with_prefix(fit.min, "Hz"), with_prefix(fit.max, "Hz"));
}

std::string groups_text(const RankGroups& choice) {
  const char* limit = choice.limited_by_memory ? "; the memory allows no more" : "";
  if (choice.groups == 1) return fmt::format("{} in turn{}", choice.passes, limit);
  return fmt::format("{} on {} groups of ranks, about {:.2f} times as fast as in turn, with {} per rank{}",
                     choice.passes, choice.groups, choice.speedup,
                     with_prefix(static_cast<double>(choice.bytes_per_rank), "B"), limit);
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
  const std::size_t shown =
      has_verdicts ? report.regions.size() : std::min(most_lines, report.regions.size());
  const std::size_t region_width = column_width(report.regions, shown, &RegionReport::name, 20);
  fmt::print("\n{:<{}}{:>14}{:>11}{:>15}{:>17}{}\n", "region", region_width, "cells", "sub-steps",
             "time step", "classical limit", has_verdicts ? "  singular-value limit" : "");
  for (std::size_t index = 0; index < shown; ++index) {
    const RegionReport& region = report.regions[index];
    fmt::print(
        "{:<{}}{:>14}{:>11}{:>15}{:>17}{}\n", printable(region.name), region_width,
        with_separators(region.cells), region.substeps, limit_text(region.time_step),
        limit_text(region.classical_limit),
        region.singular_value_limit ? fmt::format("{:>22}", limit_text(*region.singular_value_limit)) : "");
  }
  if (shown < report.regions.size()) fmt::print("...  --json lists all\n");
  const std::size_t subsystem_width =
      column_width(report.verdicts, report.verdicts.size(), &Verdict::subsystem, 28);
  if (has_verdicts)
    fmt::print("\n{:<{}}{:<13}{:<16}{}\n", "subsystem", subsystem_width, "verdict", "largest step", "why");
  for (const Verdict& verdict : report.verdicts) {
    const std::string step = verdict.largest_step ? limit_text(*verdict.largest_step) : "any";
    fmt::print("{:<{}}{:<13}{:<16}{}\n", printable(verdict.subsystem), subsystem_width,
               verdict.proven ? "dissipative" : "not proven", verdict.proven ? step : "-", verdict.remark);
  }
  fmt::print("\nRegion '{}' limits the time step.\n", report.limited_by);
}

}  // namespace

void print_warnings(const std::vector<std::string>& warnings, const std::vector<std::string>& printed) {
  for (const std::string& warning : warnings) {
    if (std::ranges::count(printed, warning) == 0) fmt::print(stderr, "warning: {}\n", warning);
  }
}

void print_report(const Report& report, bool in_detail) {
  const auto line = [](const char* title, const std::string& text) { fmt::print("{:<22}{}\n", title, text); };
  line("cells", fmt::format("{} in {} region{}", with_separators(report.cells), report.regions.size(),
                            report.regions.size() > 1 ? "s" : ""));
  line("time step", fmt::format("{:#.4g} ps", report.time_step * 1e12) + local_steps_text(report));
  line("steps", report.steps ? with_separators(*report.steps) : "until the energy has decayed");
  if (const auto& runs = report.wavevector_runs) {
    line("wavevector runs",
         runs->most > runs->planned
             ? fmt::format("{} planned, and up to {} if S has sharp features", runs->planned, runs->most)
             : std::to_string(runs->planned));
  }
  if (report.cells_per_wavelength)
    line("cells per wavelength", fmt::format("{:.1f} or more", *report.cells_per_wavelength));
  for (const MaterialFit& fit : report.material_fits) line("fitted material", fit_text(fit));
  line("ranks", fmt::format("{}, imbalance {:.2f}", report.partition.size(), report.imbalance));
  line("memory", with_prefix(static_cast<double>(report.bytes_per_rank), "B") + " per rank");
  if (report.rank_groups.passes > 1 && report.partition.size() > 1)
    line("passes", groups_text(report.rank_groups));
  if (in_detail) print_details(report);
  std::fflush(stdout);
}

}  // namespace yeenest::cli
