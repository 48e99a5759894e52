#include <fmt/format.h>

#include "decomposition/mpi_runtime.hpp"
#include "src/antennas/array_results.hpp"
#include "src/antennas/superposition.hpp"
#include "src/base/agree.hpp"
#include "src/base/diagnostics.hpp"
#include "src/base/units.hpp"
#include "src/output/json.hpp"
#include "src/output/names.hpp"
#include "src/output/output_folder.hpp"

namespace yeenest {
namespace {

void require(bool holds, const std::string& message) {
  if (!holds) throw input_error(Code{"cannot_steer"}, message);
}

std::vector<int> driven_in(const SParameters& parameters) {
  const std::size_t n = parameters.ports;
  std::vector<int> driven;
  for (std::size_t port = 0; port < n; ++port) {
    bool is_known = false;
    for (std::size_t f = 0; f < parameters.frequency.size(); ++f)
      is_known = is_known || !std::isnan(parameters.s[(f * n + port) * n + port].real());
    if (is_known) driven.push_back(static_cast<int>(port) + 1);
  }
  return driven;
}

ArrayWeights checked_weights(const SteerOptions& options, std::size_t ports, const std::vector<int>& driven) {
  for (const auto& [name, values] :
       {std::pair{"amplitudes", options.amplitudes}, std::pair{"phases", options.phases}}) {
    require(values.empty() || values.size() == ports,
            fmt::format("give {} {}, one for each port, and not {}", ports, name, values.size()));
    require(std::ranges::all_of(values, [](double value) { return std::isfinite(value); }),
            fmt::format("the {} must be finite", name));
  }
  ArrayWeights weights(ports, driven, options.amplitudes, options.phases);
  require(std::ranges::min(weights.amplitudes) >= 0 && !weights.driven().empty(),
          "the amplitudes cannot be negative, or all zero");
  for (const int number : weights.driven()) {
    require(std::ranges::count(driven, number) > 0,
            fmt::format("the run did not drive port {}, so its amplitude must be 0", number));
  }
  return weights;
}

/// The index of the pattern that the phases are found for.
std::size_t frequency_of(const SteerOptions& options, const std::vector<double>& frequencies) {
  if (!options.frequency && frequencies.size() == 1) return 0;
  const double wanted = options.frequency.value_or(0);
  const auto nearest =
      std::ranges::min_element(frequencies, {}, [&](double f) { return std::abs(f - wanted); });
  require(
      std::abs(*nearest - wanted) < 1e-3 * *nearest,
      fmt::format("to steer towards a direction, give the frequency of one of the run's patterns, such as {}",
                  with_prefix(*nearest, "Hz")));
  return nearest - frequencies.begin();
}

std::vector<double> phases_towards(const SteerOptions& options, const std::optional<StoredPasses>& passes) {
  const auto [theta, phi] = *options.towards;
  require(options.phases.empty(), "give the phases or a direction, and not both");
  require(passes.has_value(), "to steer towards a direction, the run needs a [far_field]");
  require(std::isfinite(theta + phi), "the direction must be finite");
  require(!is_hidden(passes->layout().hidden_sides, frame_at(theta, phi).radial, 1e-9),
          "the direction is behind the ground");
  return Superposition(*passes, frequency_of(options, passes->layout().settings.frequencies))
      .phases_towards(theta, phi);
}

/// Only what steer() itself wrote is replaced, for a run's results cannot be made again so soon.
void prepare(OutputFolder& folder, const SteerOptions& options) {
  if (folder.has(results_name)) {
    const bool is_of_run =
        Hdf5File(folder.final_path(results_name), Hdf5File::Mode::read, Communicator::self()).has("/model");
    if (is_of_run || !options.overwrite) {
      throw input_error(Code{"folder_not_empty"},
                        fmt::format("{} holds {}; choose another folder with -o{}", folder.path().string(),
                                    is_of_run ? "the results of a run" : "results already",
                                    is_of_run ? "" : ", or pass --overwrite"));
    }
  }
  folder.prepare();
}

Steering steer_alone(const std::filesystem::path& results, const SteerOptions& options) {
  require(OutputFolder(results).has(results_name),
          fmt::format("{} holds no {}", results.string(), results_name));
  Hdf5File stored(results / results_name, Hdf5File::Mode::read, Communicator::self());
  stored.check();
  require(
      stored.has("/s_parameters"),
      fmt::format("{} has no pass for each port; run the case with [s_parameters], and without `together`",
                  results.string()));
  const SParameters parameters = read_s_parameters(results);
  require(parameters.ports > 1, fmt::format("{} has only one port", results.string()));
  require(
      !stored.has("/far_field") || StoredPasses::are_in(stored),
      fmt::format("the patterns in {} are from an earlier release; run the case again", results.string()));
  const std::vector<int> driven = driven_in(parameters);
  ArrayWeights weights = checked_weights(options, parameters.ports, driven);
  std::optional<StoredPasses> passes;
  if (stored.has("/far_field")) passes.emplace(stored, driven);
  if (options.towards) weights.phases = phases_towards(options, passes);

  OutputFolder folder(options.output);
  prepare(folder, options);
  Steering steering{weights.amplitudes, weights.phases};
  try {
    Hdf5File file(folder.draft_path(results_name), Hdf5File::Mode::create, Communicator::self());
    file.set_attribute("/", "format", results_format);
    write_active_reflections(file, weights, parameters.frequency, waves_of(parameters, weights));
    if (passes) steering.figures.patterns = write_array_patterns(file, weights, *passes);
    file.close();
  } catch (const RunError&) {
    folder.remove_draft(results_name);
    throw;
  }
  folder.publish(results_name);
  folder.write_text(summary_name, to_json(steering));
  return steering;
}

}  // namespace

Steering steer(const std::filesystem::path& results, const SteerOptions& options) {
  const Communicator ranks = session_ranks();
  std::optional<std::string> text;
  std::optional<std::string> failure;
  agree_on_root<InputError>(ranks, [&] {
    try {
      text = to_json(steer_alone(results, options));
    } catch (const RunError& error) {
      failure = error.what();
    }
  });
  if (const auto shared = ranks.first(failure)) throw RunError(*shared);
  return steering_from_json(*ranks.first(text));
}

}  // namespace yeenest
