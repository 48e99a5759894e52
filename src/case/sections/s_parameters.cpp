#include <fmt/format.h>

#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

Form<std::vector<int>> port_numbers_form() {
  Form<std::vector<int>> numbers = form::several(form::integer(), "port numbers");
  numbers.read = [read = numbers.read](const Value& value) {
    if (value.items().empty()) value.refuse("is empty; name a port, or leave it out for all");
    return read(value);
  };
  numbers.check = [](const std::vector<int>& excite, const Rules& rules) {
    const auto ports = std::ssize(rules.model.ports);
    const auto is_right = [&](int port) {
      return port >= 1 && port <= ports && std::ranges::count(excite, port) == 1;
    };
    if (ports > 0 && !std::ranges::all_of(excite, is_right))
      rules.refuse(fmt::format("takes port numbers from 1 to {}, each once", ports));
  };
  return numbers;
}

void has_a_port(const SParameterSettings& /*settings*/, const Rules& rules) {
  rules.require(!rules.model.ports.empty() || !rules.knows("port"), "needs a [[port]]", Code{"missing_key"});
}

void has_no_source(const SParameterSettings& /*settings*/, const Rules& rules) {
  rules.require(rules.model.currents.empty() && rules.model.plane_waves.empty(),
                "cannot go with a [[source]], whose field would count as the ports'; remove one",
                Code{"conflict"});
}

}  // namespace

/// The default is 12 dB down at the ends of the band. Over a very wide band a sine would have next to nothing
/// at the low end, where it would magnify all that is left of the ringing; so format 2 takes a cosine there.
Waveform port_waveform(const Case& model) {
  if (model.s_parameters->waveform) return *model.s_parameters->waveform;
  std::vector<double> band = model.s_parameters->frequencies;
  if (model.format >= 2 && model.far_field)
    band.insert(band.end(), model.far_field->frequencies.begin(), model.far_field->frequencies.end());
  const auto [lowest, highest] = std::ranges::minmax(band);
  return {.frequency = (lowest + highest) / 2,
          .bandwidth = std::max(0.35 * (highest - lowest), 0.1 * (lowest + highest)),
          .phase = model.format >= 2 && highest > 25 * lowest ? 90.0 : 0.0};
}

template <>
const Table<SParameterSettings>& table_of() {
  static const Table<SParameterSettings> table(
      Schema{"`[s_parameters]`"}, Released{3},
      {band_key<SParameterSettings>().must(Condition{[](const std::vector<double>& band) {
                                                       return std::ranges::adjacent_find(
                                                                  band, std::greater_equal{}) == band.end();
                                                     },
                                                     "must ascend, as Touchstone requires"}),
       key("waveform", &SParameterSettings::waveform, form::table<Waveform>(),
           "The pulse of the driven port.")
           .by_default(
               "one that covers them; in format 2 the far field's too, and a cosine over more than 25 to 1"),
       key("excite", &SParameterSettings::excite, port_numbers_form(), "The ports to drive.")
           .by_default("all"),
       key("touchstone_impedance", &SParameterSettings::touchstone_impedance,
           form::quantity(Quantity::resistance),
           "Renormalises the Touchstone file to this, such as 50. It needs all ports driven.")
           .by_default("the ports' own")
           .must(be_positive)
           .outside_fingerprint(),
       note(&SParameterSettings::amplitudes), note(&SParameterSettings::phases),
       note(&SParameterSettings::together)},
      {has_a_port, has_no_source});
  return table;
}

}  // namespace yeenest
