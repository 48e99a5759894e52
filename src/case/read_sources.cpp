#include "src/case/readers.hpp"

namespace yeenest {
namespace {

PlaneWave read_plane_wave(const Section& table) {
  return {table["propagation"].vector(Quantity::number),
          table["polarization"].vector(Quantity::number),
          table.box(),
          read_waveform(table["waveform"]),
          table.quantity_or("amplitude", Quantity::amplitude, 1),
          table.key()};
}

CurrentSource read_current(const Section& table) {
  table.exclusive("at", {"min", "max"});
  const bool is_point = !table.has("min") && !table.has("max");
  const Box box = is_point ? Box{table["at"].point(), table["at"].point()} : table.box();
  if (!is_point && box.min == box.max) table["max"].refuse("equals `min`; give a point source with `at`");
  return {table["direction"].axis(), box, read_waveform(table["waveform"]),
          table.quantity_or("amplitude", Quantity::amplitude, 1), table.key()};
}

}  // namespace

Waveform read_waveform(const Value& value) {
  const Section table = value.section("waveform");
  Waveform waveform{.frequency = table.quantity_or("frequency", Quantity::frequency, 0),
                    .bandwidth = table["bandwidth"].frequency()};
  if (const auto delay = table.find("delay")) waveform.delay = delay->quantity(Quantity::time);
  return waveform;
}

void read_sources(const Section& top, Case& model) {
  for (const Value& item : top.items("source")) {
    const Section table = item.variant("type", {"current", "plane_wave"});
    if (table.id() == "current") {
      model.currents.push_back(read_current(table));
    } else {
      model.plane_waves.push_back(read_plane_wave(table));
    }
  }
}

}  // namespace yeenest
