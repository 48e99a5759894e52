#include <algorithm>

#include "src/case/readers.hpp"

namespace yeenest {
namespace {

Port read_port(const Section& table) {
  Port port{.type = table.id() == "plane" ? PortType::plane : PortType::lumped,
            .direction = table["direction"].axis(),
            .box = table.box(),
            .name = table.text_or("name", ""),
            .key = table.key()};
  port.impedance = table.quantity_or("impedance", Quantity::resistance, port.impedance);
  if (const auto facing = table.find("facing")) port.facing = 2 * facing->choice({"-", "+"}) - 1;
  return port;
}

LumpedPart read_part(const Section& table) {
  const auto value = [&](const char* name, Quantity kind) {
    return table.has(name) ? std::optional(table[name].quantity(kind)) : std::nullopt;
  };
  return {table["direction"].axis(),
          table.box(),
          value("resistance", Quantity::resistance),
          value("inductance", Quantity::inductance),
          value("capacitance", Quantity::capacitance),
          table.has("connection") && table["connection"].choice({"parallel", "series"}) == 1,
          table.key()};
}

SParameterSettings read_s_parameters(const Section& table) {
  SParameterSettings settings{table["frequencies"].list(Quantity::frequency)};
  if (const auto waveform = table.find("waveform")) settings.waveform = read_waveform(*waveform);
  std::ranges::transform(table.items("excite"), std::back_inserter(settings.excite), &Value::small_integer);
  if (table.has("excite") && settings.excite.empty())
    table["excite"].refuse("is empty; name a port, or leave it out for all");
  return settings;
}

}  // namespace

void read_circuits(const Section& top, Case& model) {
  for (const Value& item : top.items("port"))
    model.ports.push_back(read_port(item.variant("type", {"lumped", "plane"})));
  for (const Value& item : top.items("lumped")) model.lumped.push_back(read_part(item.section("part")));
  if (const auto table = top.find("s_parameters"))
    model.s_parameters = read_s_parameters(table->section("s_parameters"));
}

}  // namespace yeenest
