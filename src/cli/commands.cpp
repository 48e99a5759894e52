#include "src/cli/commands.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "src/base/units.hpp"
#include "src/cli/console.hpp"
#include "src/cli/figures_text.hpp"
#include "src/cli/report_text.hpp"
#include "src/cli/signals.hpp"

namespace yeenest::cli {
namespace {

/// A run that listens to signals, and tells the console how it goes if this rank speaks.
RunOptions attended(RunOptions options, RunConsole& console, const std::function<bool()>& speaks) {
  options.stop_requested = stop_requested;
  options.on_start = [&console, speaks](const Report& report) {
    catch_stop_signals();
    if (speaks()) console.start(report);
  };
  options.on_progress = [&console, speaks](const Progress& progress) {
    if (speaks()) console.progress(progress);
  };
  return options;
}

bool run_command(const Options& options, bool speaks) {
  RunConsole console(options.quiet);
  const Summary summary = run(read_case_on_all_ranks(options.case_file, options.overrides),
                              attended(options.run, console, [&] { return speaks; }));
  if (speaks) console.finish(summary, options.run.output);
  return summary.finished;
}

/// Of points that run side by side, each group's first rank tells in one piece how its point has ended.
bool sweep_command(const Options& options, bool speaks) {
  RunConsole console(options.quiet);
  const bool narrates = speaks && !options.quiet;
  const auto print_title = [&](const SweepPoint& point) {
    if (!options.quiet)
      fmt::print("\nPoint {} of {}: {}\n", point.index + 1, point.count, fmt::join(point.settings, ", "));
    std::fflush(stdout);
  };
  bool is_in_turn = true;
  const auto before_point = [&](const SweepPoint& point) {
    if (point.groups > 1 && std::exchange(is_in_turn, false) && narrates) {
      fmt::print("{} points on {} groups of ranks\n", point.count, point.groups);
      std::fflush(stdout);
    }
    if (is_in_turn && speaks) print_title(point);
  };
  bool stopped_in_run = false;
  const auto after_run = [&](const SweepPoint& point, const Summary& summary) {
    stopped_in_run = !summary.finished;
    if (!point.is_first_rank) return;
    if (!is_in_turn) print_title(point);
    console.finish(summary, point.output);
    std::fflush(stdout);
  };
  const bool finished =
      sweep(options.case_file,
            {options.variations, options.overrides,
             attended(options.run, console, [&] { return speaks && is_in_turn; }), before_point, after_run});
  if (finished && narrates) fmt::print("\nSee {}\n", options.run.output.string());
  if (!finished && !stopped_in_run && speaks)
    fmt::print(stderr, "Stopped between two points; add --restart to resume.\n");
  return finished;
}

void check_command(const Options& options, bool speaks) {
  Report report;
  try {
    report = check(read_case_on_all_ranks(options.case_file, options.overrides), options.check);
  } catch (const InputError& error) {
    if (speaks && options.json) fmt::print("{}", errors_to_json(error));
    throw;
  }
  if (!speaks) return;
  if (options.json) return fmt::print("{}", to_json(report));
  print_report(report, true);
  print_warnings(report.warnings);
}

void preview_command(const Options& options, bool speaks) {
  const Case model = read_case_on_all_ranks(options.case_file, options.overrides);
  std::optional<Vec3> through = options.through;
  if (through) {
    for (double& coordinate : *through) coordinate *= unit_size(model.length_unit, Quantity::length);
  }
  const Report report = preview(model, options.run.output, options.check, through);
  if (!speaks) return;
  print_report(report, false);
  print_warnings(report.warnings);
  fmt::print("Draw it with: yeenest-plot {}\n", options.run.output.string());
}

void steer_command(const Options& options, bool speaks) {
  const Steering steering = steer(options.case_file, options.steer);
  if (!speaks || options.quiet) return;
  if (options.steer.towards) fmt::print("Phases {:.1f}\n", fmt::join(steering.phases, ", "));
  print_figures(steering.figures);
  fmt::print("See {}\n", options.steer.output.string());
}

}  // namespace

bool execute(const Options& options, const Session& session) {
  const bool speaks = session.rank() == 0;
  switch (options.command) {
    case Options::Command::run:
      return run_command(options, speaks);
    case Options::Command::sweep:
      return sweep_command(options, speaks);
    case Options::Command::check:
      check_command(options, speaks);
      break;
    case Options::Command::preview:
      preview_command(options, speaks);
      break;
    case Options::Command::steer:
      steer_command(options, speaks);
      break;
    case Options::Command::print:
      if (speaks) fmt::print("{}", options.text);
      break;
  }
  return true;
}

}  // namespace yeenest::cli
