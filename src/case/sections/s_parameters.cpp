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

auto weights_key(const std::string& name, std::vector<double> SParameterSettings::*weights, Quantity kind,
                 const std::string& meaning) {
  return key(name, weights, form::list(kind), meaning)
      .checked([](const std::vector<double>& values, const Rules& rules) {
        const std::size_t ports = rules.model.ports.size();
        if (!values.empty() && ports > 0 && values.size() != ports)
          rules.refuse(
              fmt::format("needs one value for each port, which makes {}, but has {}", ports, values.size()));
      })
      .outside_fingerprint();
}

/// The fields depend on the weights only if one pass has them all.
auto together_key() {
  auto declared = key("together", &SParameterSettings::together, form::flag(),
                      "Drives the array in one pass. That gives its active reflections and its pattern, but "
                      "no S-parameters.");
  declared.hash = [](const SParameterSettings& settings, Hasher& hasher) {
    hasher.add(settings.together);
    if (!settings.together) return;
    hasher.add(settings.amplitudes);
    hasher.add(settings.phases);
  };
  return declared;
}

void drives_its_array(const SParameterSettings& settings, const Rules& rules) {
  for (int number = 1; !settings.excite.empty() && number <= std::ssize(settings.amplitudes); ++number) {
    if (settings.amplitudes[number - 1] > 0 && std::ranges::count(settings.excite, number) == 0)
      rules.at("amplitudes")
          .refuse(fmt::format("must be 0 for port {}, which `excite` leaves out", number), Code{"conflict"});
  }
}

void can_drive_together(const SParameterSettings& settings, const Rules& rules) {
  if (!settings.together) return;
  const Rules together = rules.at("together");
  together.require(settings.excite.empty(), "cannot go with `excite`; give a port the amplitude 0 instead",
                   Code{"conflict"});
  together.require(!settings.touchstone_impedance,
                   "gives no S-parameters, and so cannot go with `touchstone_impedance`", Code{"conflict"});
  const std::optional<Waveform>& pulse = settings.waveform;
  const bool has_carrier = !pulse || (pulse->frequency > 0 && (pulse->shape == WaveformShape::gaussian ||
                                                               pulse->shape == WaveformShape::sine));
  together.require(
      has_carrier || std::ranges::all_of(settings.phases, [](double phase) { return phase == 0; }),
      "needs a `waveform` with a carrier, whose phase it can shift", Code{"conflict"});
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
       weights_key("amplitudes", &SParameterSettings::amplitudes, Quantity::number,
                   "Of the incident wave at each port. This or `phases` adds the results of an "
                   "[array](antennas.md#arrays).")
           .by_default("1 for each driven port")
           .must(Condition{[](const std::vector<double>& amplitudes) {
                             return amplitudes.empty() ||
                                    (std::ranges::min(amplitudes) >= 0 && std::ranges::max(amplitudes) > 0);
                           },
                           "cannot be negative, or all zero"}),
       weights_key("phases", &SParameterSettings::phases, Quantity::angle,
                   "Of those waves; a positive one leads.")
           .by_default("0 for each"),
       together_key()},
      {has_a_port, has_no_source, drives_its_array, can_drive_together});
  return table;
}

}  // namespace yeenest
