#include "src/cli/options.hpp"

#include <fmt/format.h>

#include <boost/program_options.hpp>
#include <regex>
#include <sstream>

#include "src/base/text.hpp"
#include "src/base/units.hpp"

namespace yeenest::cli {
namespace {

namespace po = boost::program_options;

constexpr const char* usage = R"(yeenest: 3-D FDTD with stable subgrids, alone or under mpirun

  yeenest run CASE [options]       step a case and write its results
  yeenest check CASE [options]     check a case and describe its run, without stepping
  yeenest preview CASE [options]   write slices of the mesh, for yeenest-plot to draw
  yeenest sweep CASE [options]     run a case for several values of its keys
  yeenest steer DIR [options]      combine a run's passes as an array, without stepping again
  yeenest keys                     list the keys of a case file
  yeenest --version

Exit status: 0 done, 1 failed while running, 2 bad input or usage, 75 stopped early with a checkpoint.
)";

using Texts = std::vector<std::string>;

/// Each group of options, after the commands that take it.
std::vector<std::pair<Texts, po::options_description>> option_groups() {
  std::vector<std::pair<Texts, po::options_description>> groups;
  const auto group = [&](const Texts& commands) {
    return groups
        .emplace_back(commands,
                      po::options_description(fmt::format("Options of {}", fmt::join(commands, ", ")), 110))
        .second.add_options();
  };
  const auto text = [](const char* name) { return po::value<std::string>()->value_name(name); };
  group({"run", "check", "preview", "sweep"})(
      "set", po::value<Texts>()->value_name("KEY=VALUE"),
      "override a key of the case, as in run.steps=100 or subgrid.0.ratio=5");
  group({"run", "preview", "sweep", "steer"})(
      "output,o", text("DIR"), "the folder to write to (default: results/CASE, or DIR/steered)");
  auto writing = group({"run", "sweep", "steer"});
  writing("overwrite", "replace results that are there");
  writing("quiet", "print only warnings and errors");
  auto running = group({"run", "sweep"});
  running("restart", "resume from the folder's checkpoint, on any number of ranks");
  running("wall-time", text("TIME"), "stop with a checkpoint before this, as in 2h, 30min or 1:30:00");
  group({"run", "check", "sweep"})("groups", text("N"),
                                   "step up to N passes or points side by side (default: auto)");
  group({"check", "preview"})("ranks", po::value<int>()->value_name("N"),
                              "describe the partition for N ranks");
  auto checking = group({"check"});
  checking("cfl", "compute each subsystem's verdict and singular-value limit");
  checking("json", "print the report as JSON");
  group({"preview"})("at", text("X,Y,Z"), "a point of the three slices, in the case's unit");
  group({"sweep"})("vary", po::value<Texts>()->value_name("KEY=VALUES"),
                   "A,B,C or START:STOP:POINTS; several give all combinations");
  auto steering = group({"steer"});
  steering("amplitudes", text("A,B,..."), "of the incident wave at each port (default: 1)");
  steering("phases", text("A,B,..."), "of those waves, in degrees (default: 0)");
  steering("towards", text("THETA,PHI"), "choose the phases that put all ports in phase in this direction");
  steering("frequency", text("F"), "of the pattern that --towards is for, if there are several");
  return groups;
}

/// A time with its unit, or Slurm's [D-]H:MM:SS.
double parse_wall_time(const std::string& text) {
  std::smatch parts;
  double seconds = 0;
  if (std::regex_match(text, parts, std::regex(R"((?:(\d{1,4})-)?(\d{1,6}):(\d\d):(\d\d))"))) {
    for (const auto& [part, size] : {std::pair{1, 86400}, {2, 3600}, {3, 60}, {4, 1}})
      seconds += parts[part].matched ? size * std::stod(parts[part]) : 0;
  } else if (!text.empty() && std::isalpha(static_cast<unsigned char>(text.back())) != 0) {
    try {
      seconds = parse_quantity(text.ends_with('m') ? text + "in" : text, Quantity::time);
    } catch (const std::invalid_argument&) {
      seconds = 0;
    }
  }
  if (seconds <= 0)
    throw InputError(
        fmt::format("--wall-time {}: write a time with its unit, as in 2h, 30min or 90s, or as 1:30:00",
                    printable(text)));
  return seconds;
}

int parse_groups(const std::string& text) {
  if (text == "auto") return fastest_groups;
  if (std::regex_match(text, std::regex(R"([1-9]\d{0,8})"))) return std::stoi(text);
  throw InputError(fmt::format("--groups {}: write a whole number of at least 1, or auto", printable(text)));
}

Vec3 parse_point(const std::string& text) {
  Vec3 point{};
  char first = 0;
  char second = 0;
  std::istringstream stream(text);
  if (stream >> point[0] >> first >> point[1] >> second >> point[2] && stream.eof() && first == ',' &&
      second == ',')
    return point;
  throw InputError(fmt::format("--at {}: write three numbers, as in 10,0,2.5", printable(text)));
}

std::vector<double> parse_list(const po::variables_map& values, const char* option, Quantity kind) {
  std::vector<double> numbers;
  if (values.count(option) == 0) return numbers;
  const auto& text = values[option].as<std::string>();
  std::istringstream stream(text + ",");
  try {
    for (std::string item; std::getline(stream, item, ',');) numbers.push_back(parse_quantity(item, kind));
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("--{} {}: {}", option, printable(text), error.what()));
  }
  return numbers;
}

SteerOptions parse_steering(const po::variables_map& values, const Options& options) {
  SteerOptions steering{values.count("output") > 0 ? options.run.output : options.case_file / "steered",
                        options.run.overwrite, parse_list(values, "amplitudes", Quantity::number),
                        parse_list(values, "phases", Quantity::angle)};
  const std::vector<double> angles = parse_list(values, "towards", Quantity::angle);
  const std::vector<double> frequency = parse_list(values, "frequency", Quantity::frequency);
  if (!angles.empty() && angles.size() != 2) throw InputError("--towards takes theta and phi, as in 30,90");
  if (frequency.size() > (angles.empty() ? 0 : 1))
    throw InputError("--frequency takes one value, and needs --towards");
  if (!angles.empty()) steering.towards = {angles[0], angles[1]};
  if (!frequency.empty()) steering.frequency = frequency[0];
  return steering;
}

Options printing(const std::string& text) {
  Options options;
  options.text = text;
  return options;
}

po::variables_map parse(const std::string& command, const Texts& arguments) {
  po::options_description known;
  for (const auto& [commands, group] : option_groups()) {
    if (std::ranges::count(commands, command) > 0) known.add(group);
  }
  known.add_options()("case", po::value<std::string>());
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
  if (values.count("case") == 0)
    throw InputError(fmt::format("name {}; see yeenest --help",
                                 command == "steer" ? "the folder of a run" : "a case file"));
  return values;
}

}  // namespace

Options parse_options(const std::vector<std::string>& arguments) {
  const auto is_given = [&](const char* flag) { return std::ranges::count(arguments, flag) > 0; };
  if (is_given("--help") || is_given("-h")) {
    std::ostringstream help;
    help << usage;
    for (const auto& [commands, group] : option_groups()) help << '\n' << group;
    return printing(help.str());
  }
  if (is_given("--version")) return printing(fmt::format("yeenest {}\n", version()));
  if (arguments.empty()) throw InputError("name a command, such as run or check; see yeenest --help");
  const std::string& command = arguments.front();
  if (command == "keys") return printing(case_reference());
  const Texts commands{"keys", "run", "check", "sweep", "preview", "steer"};  // as in Options::Command
  const auto found = std::ranges::find(commands, command);
  if (command == "plot") throw InputError("pictures have a program of their own: yeenest-plot DIR");
  if (found == commands.end()) {
    throw InputError(
        fmt::format("unknown command '{}'{} Write a command and then the case, as in yeenest run CASE; see "
                    "yeenest --help",
                    printable(command), suggestion(command, commands, '\'')));
  }

  const po::variables_map values = parse(command, {arguments.begin() + 1, arguments.end()});
  const auto has = [&](const char* name) { return values.count(name) > 0; };
  Options options;
  options.command = static_cast<Options::Command>(found - commands.begin());
  options.case_file = values["case"].as<std::string>();
  if (has("set")) options.overrides = values["set"].as<std::vector<std::string>>();
  options.run.output = has("output") ? std::filesystem::path(values["output"].as<std::string>())
                                     : "results" / options.case_file.stem();
  options.run.overwrite = has("overwrite");
  options.run.restart = has("restart");
  if (has("wall-time")) options.run.wall_time = parse_wall_time(values["wall-time"].as<std::string>());
  if (has("at")) options.through = parse_point(values["at"].as<std::string>());
  if (has("vary")) options.variations = values["vary"].as<Texts>();
  if (command == "sweep" && !has("vary"))
    throw InputError("a sweep needs --vary KEY=VALUES; see yeenest --help");
  options.quiet = has("quiet");
  if (has("ranks")) options.check.ranks = values["ranks"].as<int>();
  options.run.groups = parse_groups(has("groups") ? values["groups"].as<std::string>() : "auto");
  options.check.groups = options.run.groups;
  options.check.cfl = has("cfl");
  options.json = has("json");
  if (command == "steer") options.steer = parse_steering(values, options);
  return options;
}

}  // namespace yeenest::cli
