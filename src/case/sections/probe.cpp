#include <fmt/format.h>

#include "src/base/limits.hpp"
#include "src/base/vec3.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

auto field_key() {
  const Form<FieldComponent> component = form::component();
  return keys(
             &Probe::component, {{"field", component.name, "required", "The component."}},
             [component](const Section& table, Probe& probe) {
               const FieldComponent which = component.read(table["field"]);
               probe.field = which.field;
               probe.component = which.axis;
             },
             [component](const Probe& probe, TableText& text) {
               text.add("field", component.write({probe.field, probe.component}, text.context));
             })
      .checked(form::axis().check);
}

void read_points(const Section& table, Probe& probe) {
  table.exclusive("at", {"from", "to", "points"});
  if (!table.has("from") && !table.has("to")) {
    probe.points = form::points().read(table["at"]);
    return;
  }
  const Vec3 from = table["from"].point();
  const Vec3 to = table["to"].point();
  const int count = table["points"].small_integer();
  if (count < 2 || count > limits::list_points)
    table["points"].refuse(
        fmt::format("must be from 2 to the limit of {} (it is {})", limits::list_points, count),
        Code{"out_of_range"});
  for (int i = 0; i < count; ++i) probe.points.push_back(from + i / (count - 1.0) * (to - from));
}

void write_points(const Probe& probe, TableText& text) {
  text.add("at", form::points().write(probe.points, text.context));
}

void check_points(const std::vector<Vec3>& points, const Rules& rules) {
  rules.require(!points.empty(), "needs a point", Code{"missing_key"});
  for (const Vec3& point : points) rules.require_in_grid({point, point});
}

Declaration<ResonanceSettings> high_end_key() {
  Declaration<ResonanceSettings> declared =
      required_key("max", &ResonanceSettings::max, form::quantity(Quantity::frequency),
                   "Its high end. Two wavelengths may stand in either order.");
  declared.read = [](const Section& table, ResonanceSettings& band) {
    band.max = table["max"].frequency();
    if (band.min > band.max && table["min"].wavelength() && table["max"].wavelength())
      std::swap(band.min, band.max);
  };
  return declared;
}

void has_a_band(const ResonanceSettings& band, const Rules& rules) {
  rules.at("max").require(band.max > band.min, "must be above `min`");
}

void has_a_probe(const ResonanceSettings& /*band*/, const Rules& rules) {
  rules.require(!rules.knows("probe") || !rules.model.probes.empty(),
                "needs a [[probe]], in whose trace to find them", Code{"missing_key"});
}

}  // namespace

template <>
const Table<Probe>& table_of() {
  static const Table<Probe> table(
      Schema{"`[[probe]]`", "Interpolates in the finest grid that holds each point."}, Released{6},
      {record_name_key<Probe>().outside_fingerprint(), field_key(), member(&Probe::field),
       keys(&Probe::points,
            {{"at", "one point or several", "", "Where to read it."},
             {"from", "point", "", "The first point of a line."},
             {"to", "point", "", "Its last point."},
             {"points", "integer", "", "The number of points on it."}},
            read_points, write_points)
           .checked(check_points),
       spectrum_key<Probe>(), note(&Probe::key)});
  return table;
}

template <>
const Table<ResonanceSettings>& table_of() {
  static const Table<ResonanceSettings> table(
      Schema{
          "`[resonances]`",
          "Fits damped sinusoids to the probes' traces, from the end of the sources to the end of the run."},
      Released{0},
      {required_key("min", &ResonanceSettings::min, form::quantity(Quantity::frequency),
                    "The low end of the band to search.")
           .must(not_be_negative),
       high_end_key()},
      {has_a_band, has_a_probe});
  return table;
}

}  // namespace yeenest
