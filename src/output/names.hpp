#pragma once

#include <string>
#include <vector>

/// The names of the files in an output folder; docs/results.md lists them.
namespace yeenest {

constexpr const char* results_name = "results.h5";
constexpr const char* summary_name = "summary.json";
constexpr const char* checkpoint_name = "checkpoint.h5";
constexpr const char* preview_name = "preview.h5";
constexpr const char* sweep_table_name = "sweep.csv";
constexpr const char* series_folder = "fields";

/// What the monitors of a finished pass recorded, so that a restart need not repeat it.
inline std::string finished_pass_name(int pass) {
  return "checkpoint.pass" + std::to_string(pass + 1) + ".h5";
}

/// The whole state of one of several passes that are stepped side by side.
inline std::string unfinished_pass_name(int pass) {
  return "checkpoint.fields" + std::to_string(pass + 1) + ".h5";
}
inline std::string touchstone_name(std::size_t ports) { return "ports.s" + std::to_string(ports) + "p"; }
inline std::string series_path(const std::string& name) { return std::string(series_folder) + "/" + name; }

/// Regular expressions for the files of which a run has any number.
constexpr const char* checkpoint_pattern = R"(checkpoint(\.(pass|fields)\d+)?\.h5(\.partial)?)";
constexpr const char* touchstone_pattern = R"(ports\.s\d+p)";
constexpr const char* series_pattern = R"(.*\.(time|frequency)\.(xdmf|(mesh|\d+)\.h5))";

/// A user's name as one part of a path, in HDF5 or on disk: "/", "%", ":" and a leading "." are
/// percent-encoded.
std::string path_part(const std::string& name);

/// How the files of each field record start, in the pass that drives `port`. `ports` are those of all passes.
/// A name that is too long for a file is cut. One whose files another record has, even if only where letter
/// case is ignored, gets "~2", "~3" and so on.
std::vector<std::string> series_stems(const std::vector<std::string>& names, const std::vector<int>& ports,
                                      int port);

}  // namespace yeenest
