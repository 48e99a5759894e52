#include "src/cli/options.hpp"

#include <fmt/format.h>

#include <boost/program_options.hpp>
#include <sstream>

#include "src/case/schema.hpp"
#include "src/case/text.hpp"

namespace yeenest::cli {
namespace {

namespace po = boost::program_options;

constexpr const char* usage = R"(yeenest: 3-D FDTD with stable subgrids, alone or under mpirun

  yeenest run CASE [options]     step a case and write its results
  yeenest check CASE [options]   check a case and describe its run, without stepping
  yeenest keys                   list the keys of a case file
  yeenest --version

Exit status: 0 done, 1 failed while running, 2 bad input or usage.
)";

po::options_description common_options() {
  po::options_description options("Options of run and check", 100);
  options.add_options()("set", po::value<std::vector<std::string>>()->value_name("KEY=VALUE"),
                        "override a key of the case, as in run.steps=100 or subgrid.0.ratio=5");
  return options;
}

po::options_description run_options() {
  po::options_description options("Options of run", 100);
  options.add_options()  //
      ("output,o", po::value<std::string>()->value_name("DIR"),
       "the folder for results (default: results/CASE)")  //
      ("overwrite", "replace results that are there")     //
      ("quiet", "print only warnings and errors");
  return options;
}

po::options_description check_options() {
  po::options_description options("Options of check", 100);
  options.add_options()                                                                   //
      ("ranks", po::value<int>()->value_name("N"), "describe the partition for N ranks")  //
      ("cfl", "compute each subsystem's verdict and singular-value limit")                //
      ("json", "print the report as JSON");
  return options;
}

Options printing(const std::string& text) {
  Options options;
  options.text = text;
  return options;
}

po::variables_map parse(const std::vector<std::string>& arguments, po::options_description known) {
  known.add(common_options()).add_options()("case", po::value<std::string>());
  po::variables_map values;
  try {
    po::store(po::command_line_parser(arguments)
                  .options(known)
                  .positional(po::positional_options_description().add("case", 1))
                  .style(po::command_line_style::default_style & ~po::command_line_style::allow_guessing)
                  .run(),
              values);
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}; see yeenest --help", error.what()));
  }
  if (values.count("case") == 0) throw InputError("name a case file; see yeenest --help");
  return values;
}

}  // namespace

Options parse_options(const std::vector<std::string>& arguments) {
  const auto is_given = [&](const char* flag) { return std::ranges::count(arguments, flag) > 0; };
  if (is_given("--help") || is_given("-h")) {
    std::ostringstream help;
    help << usage << '\n' << common_options() << '\n' << run_options() << '\n' << check_options();
    return printing(help.str());
  }
  if (is_given("--version")) return printing(fmt::format("yeenest {}\n", version()));
  if (arguments.empty()) throw InputError("name a command, run or check; see yeenest --help");
  const std::string& command = arguments.front();
  if (command == "keys") return printing(schema::reference());
  if (command != "run" && command != "check") {
    throw InputError(fmt::format("unknown command '{}'; did you mean '{}'? See yeenest --help",
                                 printable(command), nearest_word(command, {"run", "check", "keys"})));
  }

  const po::variables_map values =
      parse({arguments.begin() + 1, arguments.end()}, command == "run" ? run_options() : check_options());
  const auto has = [&](const char* name) { return values.count(name) > 0; };
  Options options;
  options.command = command == "run" ? Options::Command::run : Options::Command::check;
  options.case_file = values["case"].as<std::string>();
  if (has("set")) options.overrides = values["set"].as<std::vector<std::string>>();
  options.run.output = has("output") ? std::filesystem::path(values["output"].as<std::string>())
                                     : "results" / options.case_file.stem();
  options.run.overwrite = has("overwrite");
  options.quiet = has("quiet");
  if (has("ranks")) options.check.ranks = values["ranks"].as<int>();
  options.check.cfl = has("cfl");
  options.json = has("json");
  return options;
}

}  // namespace yeenest::cli
