#include "src/output/sweep_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "src/base/constants.hpp"
#include "src/base/csv.hpp"
#include "src/output/read_results.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {
namespace {

std::string s_name(std::size_t index, std::size_t ports) {
  return fmt::format("S{}{}{}", index / ports + 1, ports > 9 ? "_" : "", index % ports + 1);
}

constexpr const char* resonance_name = "resonance";

std::string active_name(std::size_t port) { return fmt::format("active S{}", port + 1); }

/// For each probe, the quantity of each of its points. One that is taken, by an S-parameter or by a point of
/// a line, gets "probe " before it.
std::vector<std::vector<std::string>> probe_quantities(const Case& model) {
  std::set<std::string> taken;
  if (model.resonances) taken.insert(resonance_name);
  const std::size_t ports = model.s_parameters ? model.ports.size() : 0;
  for (std::size_t i = 0; i < ports * ports; ++i) taken.insert(s_name(i, ports));
  for (std::size_t i = 0; i < ports; ++i) taken.insert(active_name(i));
  std::vector<std::vector<std::string>> quantities(model.probes.size());
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    const Probe& probe = model.probes[i];
    if (probe.frequencies.empty() || probe.points.size() == 1) continue;
    for (std::size_t point = 0; point < probe.points.size(); ++point)
      taken.insert(quantities[i].emplace_back(fmt::format("{}[{}]", probe.name, point)));
  }
  std::vector<std::string*> displaced;
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    const Probe& probe = model.probes[i];
    if (probe.frequencies.empty() || probe.points.size() > 1) continue;
    quantities[i] = {probe.name};
    if (!taken.insert(probe.name).second) displaced.push_back(quantities[i].data());
  }
  for (std::string* name : displaced) {
    while (!taken.insert(*name).second) name->insert(0, "probe ");
  }
  return quantities;
}

}  // namespace

SweepTable::SweepTable(const std::vector<Variation>& variations) {
  for (const Variation& variation : variations) text_ += csv_cell(variation.key) + ",";
  text_ += "quantity,frequency,magnitude,phase\n";
}

bool SweepTable::has_rows_for(const Case& model) {
  return model.s_parameters || model.resonances ||
         std::ranges::any_of(model.probes, [](const Probe& probe) { return !probe.frequencies.empty(); });
}

void SweepTable::add_point(const std::vector<std::string>& values, const Case& model,
                           const std::filesystem::path& output) {
  std::string lead;
  for (const std::string& value : values) lead += csv_cell(value) + ",";
  const auto add = [&](const std::string& quantity, double frequency, std::complex<double> value) {
    if (!std::isnan(value.real()))
      text_ += fmt::format("{}{},{:.12g},{:.9g},{:.9g}\n", lead, csv_cell(quantity), frequency,
                           std::abs(value), std::arg(value) * 180 / pi);
  };
  if (model.s_parameters && !model.s_parameters->together) {
    const auto [n, frequencies, s] = read_s_parameters(output);
    for (std::size_t i = 0; i < n * n; ++i) {
      for (std::size_t f = 0; f < frequencies.size(); ++f)
        add(s_name(i, n), frequencies[f], s[f * n * n + i]);
    }
  }
  const std::vector<std::complex<double>> active = read_active_reflections(output);
  for (std::size_t port = 0; port < model.ports.size(); ++port) {
    for (std::size_t f = 0; f < active.size() / model.ports.size(); ++f)
      add(active_name(port), model.s_parameters->frequencies[f], active[f * model.ports.size() + port]);
  }
  for (const auto& [frequency, amplitude] : read_resonances(output))
    text_ += fmt::format("{}{},{:.12g},{:.9g},nan\n", lead, resonance_name, frequency, amplitude);
  const std::vector<std::vector<std::string>> quantities = probe_quantities(model);
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    const ProbeRecord record = read_probe(output, model.probes[i].name);
    for (std::size_t point = 0; point < quantities[i].size(); ++point) {
      for (std::size_t f = 0; f < record.frequency.size(); ++f)
        add(quantities[i][point], record.frequency[f], record.spectrum[f * record.points + point]);
    }
  }
}

}  // namespace yeenest
