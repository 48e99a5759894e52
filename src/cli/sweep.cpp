#include "src/cli/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "decomposition/agree.hpp"
#include "src/case/constants.hpp"
#include "src/case/csv.hpp"
#include "src/case/limits.hpp"
#include "src/case/text.hpp"
#include "src/case/units.hpp"
#include "src/output/output_folder.hpp"
#include "src/output/read_results.hpp"
#include "src/scheme/timers.hpp"

namespace yeenest::cli {
namespace {

struct Variation {
  std::string key;
  std::vector<std::string> values;
};

/// Splits at separators that are outside brackets and quotes.
std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts(1);
  int depth = 0;
  bool is_quoted = false;
  for (const char letter : text) {
    is_quoted = is_quoted != (letter == '"');
    if (!is_quoted)
      depth += (letter == '[' || letter == '{' ? 1 : 0) - (letter == ']' || letter == '}' ? 1 : 0);
    if (letter == separator && depth == 0 && !is_quoted) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  for (std::string& part : parts) part = std::string(trimmed(part));
  return parts;
}

Variation parse_variation(const std::string& text) {
  const auto failure = [&] {
    return InputError(fmt::format("--vary {}: write KEY=A,B,C, or KEY=START:STOP:POINTS with bare numbers",
                                  printable(text)));
  };
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) throw failure();
  Variation variation{std::string(trimmed(text.substr(0, equals))), split(text.substr(equals + 1), ',')};
  const std::vector<std::string> range = split(text.substr(equals + 1), ':');
  if (range.size() == 1) return variation;
  try {
    const auto number = [&](std::size_t index) { return parse_quantity(range[index], Quantity::number); };
    if (range.size() != 3 || number(2) < 2 || number(2) > limits::sweep_points ||
        number(2) != std::floor(number(2)))
      throw failure();
    variation.values.clear();
    for (const double value : uniform_lines(number(0), number(1), static_cast<int>(number(2)) - 1))
      variation.values.push_back(fmt::format("{:.12g}", value));
  } catch (const std::invalid_argument&) {
    throw failure();
  }
  return variation;
}

std::string rows_of(const Case& model, const std::filesystem::path& output, const std::string& lead) {
  std::string rows;
  const auto add = [&](const std::string& quantity, double frequency, std::complex<double> value) {
    if (!std::isnan(value.real()))
      rows += fmt::format("{}{},{:.12g},{:.9g},{:.9g}\n", lead, csv_cell(quantity), frequency,
                          std::abs(value), std::arg(value) * 180 / pi);
  };
  if (model.s_parameters) {
    const auto [n, frequencies, s] = read_s_parameters(output);
    for (std::size_t i = 0; i < n * n; ++i) {
      for (std::size_t f = 0; f < frequencies.size(); ++f)
        add(fmt::format("S{}{}{}", i / n + 1, n > 9 ? "_" : "", i % n + 1), frequencies[f], s[f * n * n + i]);
    }
  }
  for (const Probe& probe : model.probes) {
    const ProbeRecord record = read_probe(output, probe.name);
    for (std::size_t point = 0; point < record.points; ++point) {
      const std::string name = record.points > 1 ? fmt::format("{}[{}]", probe.name, point) : probe.name;
      for (std::size_t f = 0; f < record.frequency.size(); ++f)
        add(name, record.frequency[f], record.spectrum[f * record.points + point]);
    }
  }
  return rows;
}

struct Point {
  std::vector<std::string> settings;
  std::string lead;  // of its rows
};

std::vector<Point> points_of(const std::vector<Variation>& variations) {
  std::vector<Point> points(1);
  for (const auto& [key, values] : variations) {
    if (points.size() * values.size() > limits::sweep_points)
      throw InputError(fmt::format("the sweep has more than the limit of {} points", limits::sweep_points));
    std::vector<Point> longer;
    for (const Point& point : points) {
      for (const std::string& value : values) {
        longer.push_back({point.settings, point.lead + csv_cell(value) + ","});
        longer.back().settings.push_back(fmt::format("{}={}", key, value));
      }
    }
    points = longer;
  }
  return points;
}

}  // namespace

bool sweep(const Options& options, const Communicator& ranks, const Runner& runner) {
  const Stopwatch watch;
  std::vector<Variation> variations;
  std::ranges::transform(options.variations, std::back_inserter(variations), parse_variation);
  const std::vector<Point> points = points_of(variations);
  const auto case_at = [&](const Point& point) {
    std::vector<std::string> overrides = options.overrides;
    overrides.insert(overrides.end(), point.settings.begin(), point.settings.end());
    Case model;
    agree<InputError>(ranks, [&] { model = read_case(options.case_file, overrides); });
    return model;
  };
  for (const Point& point : points) {
    try {
      const Case model = case_at(point);
      check(model);
      if (model.s_parameters ||
          std::ranges::any_of(model.probes, [](const Probe& probe) { return !probe.frequencies.empty(); }))
        continue;
      throw InputError("there is nothing to gather; add [s_parameters], or `frequencies` to a probe");
    } catch (const InputError& error) {
      throw InputError(fmt::format("with {}: {}", fmt::join(point.settings, ", "), error.what()));
    }
  }
  OutputFolder folder(options.run.output);
  agree_on_root<InputError>(ranks, [&] {
    if (folder.has("sweep.csv") && !options.run.overwrite && !options.run.restart) {
      throw InputError(
          fmt::format("{} holds a sweep already; choose another folder with -o, or pass --overwrite",
                      folder.path().string()));
    }
    folder.prepare();
    if (!options.run.overwrite || options.run.restart) return;
    // The old sweep goes at once, so that a later --restart finds only this one.
    folder.remove("sweep.csv");
    for (const std::string& point : folder.list("", R"(point-\d+)")) {
      for (const std::string& name :
           folder.list(point, R"(results\.h5|summary\.json|checkpoint(\.pass\d+)?\.h5|ports\.s\d+p)"))
        folder.remove(name);
    }
  });

  std::string table;
  for (const Variation& variation : variations) table += csv_cell(variation.key) + ",";
  table += "quantity,frequency,magnitude,phase\n";
  for (std::size_t index = 0; index < points.size(); ++index) {
    const Case model = case_at(points[index]);
    RunOptions run = options.run;
    run.output /= fmt::format("point-{:04}", index);
    if (run.wall_time) *run.wall_time -= watch.seconds();
    if (ranks.is_root() && !options.quiet)
      fmt::print("\nPoint {} of {}: {}\n", index + 1, points.size(), fmt::join(points[index].settings, ", "));
    const bool is_done = run.restart && ranks.any(ranks.is_root() && holds_results_of(run.output, model));
    if (!is_done && !runner(model, run)) return false;
    agree_on_root<RunError>(ranks, [&] { table += rows_of(model, run.output, points[index].lead); });
  }
  agree_on_root<RunError>(ranks, [&] { folder.write_text("sweep.csv", table); });
  if (ranks.is_root() && !options.quiet) fmt::print("\nSee {}\n", folder.final_path("sweep.csv").string());
  return true;
}

}  // namespace yeenest::cli
