#include "src/run/prepare_folder.hpp"

#include <fmt/format.h>

#include "src/base/diagnostics.hpp"
#include "src/output/names.hpp"
#include "src/run/checkpoints/resumed_case.hpp"

namespace yeenest {

void prepare_for_run(OutputFolder& folder, const Case& model, const RunOptions& options) {
  const std::string name = folder.path().string();
  if (!options.overwrite && folder.has(results_name)) {
    throw input_error(
        Code{"folder_not_empty"},
        fmt::format("{} holds results already{}; choose another folder with -o, or pass --overwrite", name,
                    options.restart ? ", and no checkpoint to resume" : ""));
  }
  if (!options.overwrite && !options.restart && model.s_parameters &&
      folder.has(touchstone_name(model.ports.size()))) {
    throw input_error(Code{"folder_not_empty"},
                      fmt::format("{} holds {} already; choose another folder with -o, or pass --overwrite",
                                  name, touchstone_name(model.ports.size())));
  }
  if (!options.overwrite && !options.restart && any_checkpoint_in(folder)) {
    throw input_error(
        Code{"folder_not_empty"},
        fmt::format("{} holds a checkpoint; pass --restart to resume it, or --overwrite to start again",
                    name));
  }
  folder.prepare();
  if (options.restart) return;
  folder.remove_matching("", checkpoint_pattern);
  if (options.overwrite) folder.remove_matching(series_folder, series_pattern);
}

void remove_results(const OutputFolder& folder) {
  if (!folder.has(results_name)) return;
  folder.remove_matching("", touchstone_pattern);
  folder.remove(results_name);
}

void prepare_for_sweep(OutputFolder& folder, const RunOptions& options) {
  if (folder.has(sweep_table_name) && !options.overwrite && !options.restart) {
    throw input_error(
        Code{"folder_not_empty"},
        fmt::format("{} holds a sweep already; choose another folder with -o, or pass --overwrite",
                    folder.path().string()));
  }
  folder.prepare();
  if (!options.overwrite || options.restart) return;
  // The old sweep goes at once, so that a later --restart finds only this one.
  folder.remove(sweep_table_name);
  for (const std::string& point : folder.list("", R"(point-\d+)")) {
    for (const char* name : {results_name, summary_name}) folder.remove(point + "/" + name);
    for (const char* pattern : {checkpoint_pattern, touchstone_pattern})
      folder.remove_matching(point, pattern);
    folder.remove_matching(point + "/" + series_folder, series_pattern);
    for (const std::string& if_empty : {point + "/" + series_folder, point}) folder.remove(if_empty);
  }
}

std::string point_name(std::size_t index) { return fmt::format("point-{:04}", index); }

}  // namespace yeenest
