#include <fmt/format.h>

#include <algorithm>

#include "src/cli/console.hpp"
#include "src/cli/options.hpp"
#include "src/output/summary_json.hpp"
#include "src/run/agree.hpp"

namespace yeenest::cli {
namespace {

enum Status { done = 0, failed = 1, bad_input = 2 };

Status execute(const Options& options, const Communicator& ranks, RunConsole& console) {
  if (options.command == Options::Command::print) {
    if (ranks.is_root()) fmt::print("{}", options.text);
    return done;
  }
  Case model;
  agree<InputError>(ranks, [&] { model = read_case(options.case_file, options.overrides); });
  if (options.command == Options::Command::check) {
    const Report report = check(model, options.check);
    if (ranks.is_root() && options.json) fmt::print("{}", report_json(report));
    if (ranks.is_root() && !options.json) {
      print_report(report, true);
      print_warnings(report.warnings);
    }
    return done;
  }
  RunOptions run_options = options.run;
  if (ranks.is_root()) {
    run_options.on_start = [&](const Report& report) { console.start(report); };
    run_options.on_progress = [&](const Progress& progress) { console.progress(progress); };
  }
  const Summary summary = run(model, run_options);
  if (ranks.is_root()) console.finish(summary, run_options.output);
  return done;
}

Status execute_and_report(const std::vector<std::string>& arguments) {
  const Session session;
  const Communicator ranks(MPI_COMM_WORLD);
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
