#include "src/plan/checks/record_memory.hpp"

#include "src/case/sections/energy.hpp"
#include "src/ports/placed_port.hpp"
#include "src/scheme/energy/energy_balance.hpp"

namespace yeenest {
namespace {

constexpr double real_bytes = sizeof(double);
constexpr double complex_bytes = 2 * real_bytes;
constexpr double stencil_bytes = 200;

double count(const auto& items) { return static_cast<double>(items.size()); }

/// Each rank joins a whole spectrum to write it, and lists the times of a trace.
void add_probe(const Probe& probe, double steps, std::vector<RecordMemory>& records) {
  const double spectrum_bytes = complex_bytes * count(probe.frequencies);
  records.push_back({.key = probe.key,
                     .what = "the spectra of this probe",
                     .remedy = "use fewer points or frequencies",
                     .while_written = spectrum_bytes * count(probe.points),
                     .per_point = spectrum_bytes + stencil_bytes,
                     .points = &probe.points});
  records.push_back({.key = probe.key,
                     .what = "the traces of this probe",
                     .remedy = "use fewer points or steps, or a [[field]]",
                     .while_written = real_bytes * steps,
                     .per_point = real_bytes * steps,
                     .points = &probe.points});
}

/// Four spectra and a power for each port of each pass, and the matrix; the sums of each step, and V and I.
void add_ports(const Case& model, double steps, std::vector<RecordMemory>& records) {
  const double ports = count(model.ports);
  records.push_back({.key = "port",
                     .what = "the traces of the ports",
                     .remedy = "use fewer steps, or end the run by `decay`",
                     .on_root = real_bytes * steps * (ports * port_sums + 2)});
  if (!model.s_parameters) return;
  const double passes = model.s_parameters->excite.empty() ? ports : count(model.s_parameters->excite);
  records.push_back({.key = "s_parameters",
                     .what = "the S-parameters",
                     .remedy = "use fewer frequencies",
                     .on_root = count(model.s_parameters->frequencies) * ports *
                                (passes * (4 * complex_bytes + real_bytes) + ports * complex_bytes)});
}

/// One frequency at a time: every rank has its two fields, and the root also the dataset that it is writing.
RecordMemory pattern_memory(const Case& model) {
  const double angles = count(model.far_field->theta) * count(model.far_field->phi);
  return {.key = "far_field",
          .what = "the patterns",
          .remedy = "use fewer angles",
          .on_root = angles * complex_bytes,
          .while_written = angles * 2 * complex_bytes};
}

RecordMemory energy_memory(const Case& model, double steps) {
  const bool has_links = has_local_steps(model) && !model.subgrids.empty();
  const EnergyBalance balance(model.energy.audit ? static_cast<int>(model.subgrids.size()) : 0, has_links);
  const std::int64_t every =
      model.energy.every.value_or(has_links ? default_energy_interval_with_links : default_energy_interval);
  return {.key = "energy",
          .what = "the samples of the energy",
          .remedy = "raise `energy.every`, or use fewer steps",
          .per_rank = real_bytes * (1 + count(balance)) * steps / static_cast<double>(every)};
}

}  // namespace

std::vector<RecordMemory> record_memory(const Case& model, const Report& report) {
  const auto steps =
      static_cast<double>(model.run.decay || model.run.tolerance ? 0 : report.steps.value_or(0));
  std::vector<RecordMemory> records{energy_memory(model, steps)};
  for (const Probe& probe : model.probes) add_probe(probe, steps, records);
  if (!model.ports.empty()) add_ports(model, steps, records);
  if (model.far_field) records.push_back(pattern_memory(model));
  return records;
}

int rank_at(const Grid& root, const Partition& partition, const Vec3& point) {
  Index3 cell{};
  for (const int a : axes) cell[a] = root.axis[a].cell_at(point[a]);
  return partition.owner(cell);
}

}  // namespace yeenest
