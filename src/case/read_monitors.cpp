#include <fmt/format.h>

#include "src/case/limits.hpp"
#include "src/case/readers.hpp"
#include "src/case/vec3.hpp"

namespace yeenest {
namespace {

std::vector<Vec3> read_points(const Section& table) {
  table.exclusive("at", {"from", "to", "points"});
  if (!table.has("from") && !table.has("to")) return {table["at"].point()};
  const Vec3 from = table["from"].point();
  const Vec3 to = table["to"].point();
  const int count = table["points"].small_integer();
  if (count < 2 || count > limits::list_points) {
    table["points"].refuse(fmt::format("must be from 2 to the limit of {}", limits::list_points));
  }
  std::vector<Vec3> points(count);
  for (int i = 0; i < count; ++i) points[i] = from + i / (count - 1.0) * (to - from);
  return points;
}

Probe read_probe_table(const Section& table) {
  const int field = table["field"].choice({"Ex", "Ey", "Ez", "Hx", "Hy", "Hz"});
  Probe probe{table["name"].text(), Field{field / 3}, field % 3, read_points(table), {}, table.key()};
  if (const auto list = table.find("frequencies")) probe.frequencies = list->list(Quantity::frequency);
  return probe;
}

EnergySettings read_energy(const Section& table) {
  EnergySettings energy;
  if (const auto every = table.find("every")) energy.every = every->integer();
  if (const auto audit = table.find("audit")) energy.audit = audit->flag();
  return energy;
}

}  // namespace

void read_monitors(const Section& top, Case& model) {
  for (const Value& item : top.items("probe"))
    model.probes.push_back(read_probe_table(item.section("probe")));
  if (const auto energy = top.find("energy")) model.energy = read_energy(energy->section("energy"));
}

}  // namespace yeenest
