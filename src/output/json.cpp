#include "src/output/json.hpp"

#include <nlohmann/json.hpp>

#include "src/output/figure_members.hpp"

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

template <class Value>
concept Optional = requires(Value value) { value.has_value(); };
template <class Value>
concept List = std::is_same_v<Value, std::vector<typename Value::value_type>>;
template <class Value>
concept Record = requires(Value value) { for_each_member(value, nullptr); };

template <class Value>
Json packed(Value value) {
  Json json;
  if constexpr (Optional<Value>) {
    if (value) json = packed(*value);
  } else if constexpr (List<Value>) {
    json = Json::array();
    for (const auto& item : value) json.push_back(packed(item));
  } else if constexpr (Record<Value>) {
    for_each_member(value, [&](const char* name, const auto& member) { json[name] = packed(member); });
  } else {
    json = value;
  }
  return json;
}

template <class Value>
void unpack(const Json& json, Value& value) {
  if constexpr (Optional<Value>) {
    if (!json.is_null()) unpack(json, value.emplace());
  } else if constexpr (List<Value>) {
    for (const Json& item : json) unpack(item, value.emplace_back());
  } else if constexpr (Record<Value>) {
    for_each_member(value, [&](const char* name, auto& member) { unpack(json.at(name), member); });
  } else {
    json.get_to(value);
  }
}

Json json_of(const Resonance& resonance) {
  return {{"frequency", resonance.frequency},
          {"frequency_error", resonance.frequency_error},
          {"q", resonance.q},
          {"q_error", resonance.q_error},
          {"least_q", resonance.least_q},
          {"amplitude", resonance.amplitude},
          {"amplitude_error", resonance.amplitude_error},
          {"probe", resonance.probe},
          {"point", resonance.point},
          {"port", resonance.driven_port > 0 ? Json(resonance.driven_port) : Json()}};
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
            {"groups", summary.groups},
            {"stop_reason", summary.stop_reason},
            {"finished", summary.finished},
            {"settled_to", or_null(summary.settled_to)},
            {"figures", packed(summary.figures)},
            {"resumed_from_step", summary.resumed_from_step},
            {"warnings", summary.warnings},
            {"diagnostics", json_of(summary.diagnostics)},
            {"seconds",
             {{"setup", summary.setup_seconds},
              {"modes", summary.mode_seconds},
              {"stepping", summary.stepping_seconds},
              {"total", summary.total_seconds}}},
            {"cells_per_second", summary.cells_per_second},
            {"peak_bytes_per_rank", json_of(job.peak_bytes)},
            {"versions", job.versions}};
  if (job.checkpoint_seconds) json["seconds"]["checkpoint"] = *job.checkpoint_seconds;
  if (summary.interpolation_error) {
    json["wavevector_runs"] = summary.wavevector_runs;
    json["interpolation_error"] = *summary.interpolation_error;
  }
  json["resonances"] = Json::array();
  for (const Resonance& resonance : summary.resonances) json["resonances"].push_back(json_of(resonance));
  for (const auto& [phase, seconds] : job.phase_seconds) json["phases"][phase] = json_of(seconds);
  return text_of(json);
}

std::string to_json(const Steering& steering) {
  return text_of({{"format", results_format},
                  {"amplitudes", steering.amplitudes},
                  {"phases", steering.phases},
                  {"figures", packed(steering.figures)}});
}

std::string to_json(const Figures& figures) { return text_of(packed(figures)); }

Steering steering_from_json(const std::string& text) {
  const Json json = Json::parse(text);
  Steering steering;
  unpack(json.at("amplitudes"), steering.amplitudes);
  unpack(json.at("phases"), steering.phases);
  unpack(json.at("figures"), steering.figures);
  return steering;
}

Figures figures_from_json(const std::string& text) {
  Figures figures;
  unpack(Json::parse(text), figures);
  return figures;
}

std::optional<double> checkpoint_seconds_in(const std::string& summary, int ranks) {
  try {
    const Json json = Json::parse(summary);
    if (json.at("ranks") == ranks) return json.at("seconds").at("checkpoint").get<double>();
  } catch (const Json::exception&) {
    return std::nullopt;
  }
  return std::nullopt;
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
  if (const auto& runs = report.wavevector_runs)
    json["wavevector_runs"] = {{"planned", runs->planned}, {"most", runs->most}};
  const RankGroups& groups = report.rank_groups;
  json["rank_groups"] = {{"passes", groups.passes},
                         {"groups", groups.groups},
                         {"speedup", groups.speedup},
                         {"bytes_per_rank", groups.bytes_per_rank},
                         {"limited_by_memory", groups.limited_by_memory}};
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
  for (const MaterialFit& fit : report.material_fits) {
    json["material_fits"].push_back({{"material", fit.material},
                                     {"min", fit.min},
                                     {"max", fit.max},
                                     {"poles", fit.poles},
                                     {"error", or_null(fit.error)},
                                     {"loss_error", fit.loss_error}});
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
                                 {"streamed_bytes", rank.streamed_bytes},
                                 {"neighbours", rank.neighbours}});
  }
  return text_of(json);
}

}  // namespace yeenest
