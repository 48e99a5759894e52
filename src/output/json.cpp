#include "src/output/json.hpp"

#include <nlohmann/json.hpp>

namespace yeenest {
namespace {

using Json = nlohmann::ordered_json;

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json json_of(const Spread& spread) {
  return {{"min", spread.min}, {"mean", spread.mean}, {"max", spread.max}};
}

Json json_of(const std::vector<Diagnostic>& diagnostics) {
  Json list = Json::array();
  for (const auto& [code, key, message] : diagnostics)
    list.push_back({{"code", code}, {"key", key}, {"message", message}});
  return list;
}

std::string text_of(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace

std::string to_json(const Summary& summary, const JobFacts& job) {
  Json json{{"format", results_format},
            {"steps", summary.steps},
            {"time_step", summary.time_step},
            {"cells", summary.cells},
            {"ranks", job.ranks},
            {"stop_reason", summary.stop_reason},
            {"finished", summary.finished},
            {"settled_to", or_null(summary.settled_to)},
            {"resumed_from_step", summary.resumed_from_step},
            {"warnings", summary.warnings},
            {"diagnostics", json_of(summary.diagnostics)},
            {"seconds",
             {{"setup", summary.setup_seconds},
              {"stepping", summary.stepping_seconds},
              {"total", summary.total_seconds}}},
            {"cells_per_second", summary.cells_per_second},
            {"peak_bytes_per_rank", json_of(job.peak_bytes)},
            {"versions", job.versions}};
  for (const auto& [phase, seconds] : job.phase_seconds) json["phases"][phase] = json_of(seconds);
  return text_of(json);
}

std::string errors_to_json(const InputError& error) {
  return text_of({{"errors", json_of(error.diagnostics())}});
}

std::string to_json(const Report& report) {
  Json json{{"cells", report.cells},
            {"time_step", report.time_step},
            {"steps", or_null(report.steps)},
            {"cells_per_wavelength", or_null(report.cells_per_wavelength)},
            {"warnings", report.warnings},
            {"ranks", report.partition.size()},
            {"imbalance", report.imbalance},
            {"bytes_per_rank", report.bytes_per_rank},
            {"limited_by", report.limited_by},
            {"diagnostics", json_of(report.diagnostics)},
            {"updates_per_step", report.updates_per_step}};
  if (report.local_step_gain) json["local_step_gain"] = *report.local_step_gain;
  for (const RegionReport& region : report.regions) {
    Json entry{{"name", region.name},
               {"cells", region.cells},
               {"classical_limit", region.classical_limit},
               {"time_step", region.time_step},
               {"substeps", region.substeps}};
    if (region.singular_value_limit) entry["singular_value_limit"] = *region.singular_value_limit;
    json["regions"].push_back(entry);
  }
  for (const Verdict& verdict : report.verdicts) {
    json["subsystems"].push_back({{"name", verdict.subsystem},
                                  {"proven_dissipative", verdict.proven},
                                  {"largest_step", or_null(verdict.largest_step)},
                                  {"remark", verdict.remark}});
  }
  for (const RankReport& rank : report.partition) {
    json["partition"].push_back({{"first_cell", rank.first_cell},
                                 {"end_cell", rank.end_cell},
                                 {"cost", rank.cost},
                                 {"bytes", rank.bytes},
                                 {"halo_bytes", rank.halo_bytes},
                                 {"neighbours", rank.neighbours}});
  }
  return text_of(json);
}

}  // namespace yeenest
