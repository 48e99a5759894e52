#include "src/plan/checks/record_memory.hpp"

#include "src/antennas/array_weights.hpp"
#include "src/antennas/sphere_transform.hpp"
#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/case/sections/energy.hpp"
#include "src/monitors/probe_monitor.hpp"
#include "src/output/point_sets.hpp"
#include "src/ports/placed_port.hpp"
#include "src/scheme/energy/energy_balance.hpp"

namespace yeenest {
namespace {

constexpr double real_bytes = sizeof(double);
constexpr double complex_bytes = 2 * real_bytes;
constexpr double stencil_bytes = 200;
constexpr double port_bytes =
    300;  // at one frequency: its spectra of two passes, its curve and its impedances
constexpr double outlook_bytes = 900;    // at one frequency, to see how far a port has settled
constexpr double touchstone_bytes = 37;  // of one value, as text

double count(const auto& items) { return static_cast<double>(items.size()); }

double passes_of(const Case& model) {
  if (!model.s_parameters || drives_together(model)) return 1;
  return model.s_parameters->excite.empty() ? count(model.ports) : count(model.s_parameters->excite);
}

/// The ranks join a few rows at a time to write them, and the root lists the times of a trace.
void add_probe(const Probe& probe, double steps, std::vector<RecordMemory>& records) {
  const double spectrum_bytes = complex_bytes * count(probe.frequencies);
  records.push_back({.key = probe.key,
                     .what = "the spectra of this probe",
                     .remedy = "use fewer points or frequencies",
                     .per_rank = sizeof(Vec3) * count(probe.points),
                     .while_written = std::min(
                         spectrum_bytes * count(probe.points),
                         complex_bytes * std::max<double>(ProbeMonitor::joined_values, count(probe.points))),
                     .per_point = spectrum_bytes + stencil_bytes,
                     .points = &probe.points});
  records.push_back({.key = probe.key,
                     .what = "the traces of this probe",
                     .remedy = "use fewer points or steps, or a [[field]]",
                     .while_written = real_bytes * steps,
                     .per_point = real_bytes * steps,
                     .points = &probe.points});
}

/// The sums of each step, and V and I while they are written. Two waves for each port of each pass, and the
/// matrix as numbers and as text.
void add_ports(const Case& model, double steps, std::vector<RecordMemory>& records) {
  const double ports = count(model.ports);
  records.push_back({.key = "port",
                     .what = "the traces of the ports",
                     .remedy = "use fewer steps, or end the run by `decay`",
                     .while_written = real_bytes * steps * port_sums,
                     .per_channel = real_bytes * steps * port_sums});
  if (!model.s_parameters) return;
  const double frequencies = count(model.s_parameters->frequencies);
  const double matrix_bytes = drives_together(model) ? 0 : ports * (complex_bytes + touchstone_bytes);
  records.push_back(
      {.key = "s_parameters",
       .what = "the S-parameters",
       .remedy = "use fewer frequencies",
       .on_root = frequencies * ports * (passes_of(model) * 2 * complex_bytes + port_bytes + matrix_bytes),
       .while_written = frequencies * outlook_bytes});
}

/// Of the transform to the whole sphere, at the highest frequency that the grid carries.
struct SphereSize {
  double directions = 0;
  double node_bytes = 0;  // the currents on the faces of the box, and their sums along z
};

SphereSize sphere_size(const Case& model) {
  Box box;
  Mirrors mirrors;
  double largest_cell = 0;
  for (const int a : axes) {
    const std::vector<double>& lines = model.lines[a];
    box.min[a] = std::max(lines.front(), model.far_field->box ? model.far_field->box->min[a] : -HUGE_VAL);
    box.max[a] = std::min(lines.back(), model.far_field->box ? model.far_field->box->max[a] : HUGE_VAL);
    largest_cell = std::max(largest_cell, (lines.back() - lines.front()) / (count(lines) - 1));
    for (const int side : {0, 1}) {
      if (model.boundary.walls[a][side] != Wall::pml)
        mirrors[a] = Mirror{side == 0 ? lines.front() : lines.back()};
    }
  }
  double highest = 0;
  for (const double frequency : model.far_field->frequencies) {
    if (pi * largest_cell * frequency < c0) highest = std::max(highest, frequency);
  }
  const Vec3 nodes = 4 * highest / c0 * (box.max - box.min) + all(9);
  return {2 * std::pow(sphere_rings(box, mirrors, highest), 2),
          complex_bytes * (12 * nodes[0] * nodes[1] + 8 * (nodes[0] + nodes[1]) * nodes[2])};
}

/// One frequency at a time. The root has both fields in each direction, and the dataset that it is writing;
/// the sphere, and that on four times the directions to find its lobes; or the sphere of each pass to
/// correlate them.
RecordMemory pattern_memory(const Case& model) {
  const double angles = count(model.far_field->theta) * count(model.far_field->phi);
  double points = 0;
  for (const PointSet& set : point_sets_of(*model.far_field)) points += count(set.points);
  const SphereSize sphere = sphere_size(model);
  return {.key = "far_field",
          .what = "the patterns",
          .remedy = "use fewer angles or points",
          .on_root = complex_bytes *
                     (3 * angles + 6 * points + 2 * sphere.directions * std::max(8.0, passes_of(model) + 2)),
          .while_written = sphere.node_bytes + 2 * sizeof(Vec3) * points};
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

double sure_steps(const Case& model, const Report& report) {
  return static_cast<double>(model.run.decay || model.run.tolerance ? 0 : report.steps.value_or(0));
}

std::vector<RecordMemory> record_memory(const Case& model, const Report& report) {
  const double steps = sure_steps(model, report);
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
