#include <fmt/format.h>

#include <algorithm>

#include "decomposition/agree.hpp"
#include "src/case/units.hpp"
#include "src/case/vec3.hpp"
#include "src/cli/console.hpp"
#include "src/cli/launcher.hpp"
#include "src/cli/signals.hpp"
#include "src/cli/sweep.hpp"
#include "src/output/summary_json.hpp"

namespace yeenest::cli {
namespace {

enum Status { done = 0, failed = 1, bad_input = 2, stopped_early = 75 };

bool run_aloud(const Case& model, RunOptions options, const Communicator& ranks, RunConsole& console) {
  options.stop_requested = stop_requested;
  options.on_start = [&](const Report& report) {
    catch_stop_signals();
    if (ranks.is_root()) console.start(report);
  };
  if (ranks.is_root()) options.on_progress = [&](const Progress& progress) { console.progress(progress); };
  const Summary summary = run(model, options);
  if (ranks.is_root()) console.finish(summary, options.output);
  return summary.finished;
}

void describe(const Case& model, const Options& options, const Communicator& ranks) {
  const bool is_preview = options.command == Options::Command::preview;
  std::optional<Vec3> through;
  if (!options.through.empty())
    through = unit_size(model.length_unit, Quantity::length) *
              Vec3{options.through[0], options.through[1], options.through[2]};
  const Report report =
      is_preview ? preview(model, options.run.output, options.check, through) : check(model, options.check);
  if (!ranks.is_root()) return;
  if (options.json) return fmt::print("{}", report_json(report));
  print_report(report, !is_preview);
  print_warnings(report.warnings);
  if (is_preview) fmt::print("Draw it with: yeenest-plot {}\n", options.run.output.string());
}

Status execute(const Options& options, const Communicator& ranks, RunConsole& console) {
  const Runner runner = [&](const Case& model, const RunOptions& run_options) {
    return run_aloud(model, run_options, ranks, console);
  };
  if (options.command == Options::Command::print) {
    if (ranks.is_root()) fmt::print("{}", options.text);
    return done;
  }
  if (options.command == Options::Command::sweep) return sweep(options, ranks, runner) ? done : stopped_early;
  Case model;
  agree<InputError>(ranks, [&] { model = read_case(options.case_file, options.overrides); });
  if (options.command == Options::Command::run) return runner(model, options.run) ? done : stopped_early;
  describe(model, options, ranks);
  return done;
}

Status execute_and_report(const std::vector<std::string>& arguments) {
  catch_checkpoint_signal();
  const Session session;
  if (const auto message = foreign_launcher(session.ranks())) {
    if (!message->empty()) fmt::print(stderr, "error: {}\n", *message);
    return bad_input;
  }
  const Communicator ranks = Communicator::world();
  RunConsole console(std::ranges::count(arguments, "--quiet") > 0);
  const auto report = [&](const std::exception& error, Status status) {
    console.end_line();
    if (ranks.is_root()) fmt::print(stderr, "error: {}\n", error.what());
    return status;
  };
  try {
    return execute(parse_options(arguments), ranks, console);
  } catch (const InputError& error) {
    return report(error, bad_input);
  } catch (const RunError& error) {
    return report(error, failed);
  } catch (const std::exception& error) {
    // Only this rank knows, and the others may be waiting for it.
    console.end_line();
    const bool is_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    fmt::print(stderr, "error: rank {}: {}\n", ranks.rank(), is_memory ? "out of memory" : error.what());
    if (ranks.size() > 1) MPI_Abort(ranks.handle(), failed);
    return failed;
  }
}

}  // namespace
}  // namespace yeenest::cli

int main(int argc, char** argv) { return yeenest::cli::execute_and_report({argv + 1, argv + argc}); }
