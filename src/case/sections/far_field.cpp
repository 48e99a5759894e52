#include <fmt/format.h>

#include "decomposition/index_box.hpp"
#include "src/base/limits.hpp"
#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/case/sections/sections.hpp"
#include "src/geometry/outline.hpp"

namespace yeenest {
namespace {

auto angles_key(const std::string& name, std::vector<double> FarFieldSettings::*angles, int last,
                const std::string& meaning) {
  return key(name, angles, form::list(Quantity::angle), meaning, uniform_lines(0, last, last / 5))
      .by_default(fmt::format("0 to {} by 5", last))
      .outside_fingerprint();
}

auto box_keys() {
  return keys(
             &FarFieldSettings::box,
             {{"min", "point", "the absorber's face", "The low corner of the box around all that radiates."},
              {"max", "point", "the absorber's face", "Its high corner."}},
             [](const Section& table, FarFieldSettings& settings) {
               if (table.has("min") || table.has("max")) settings.box = table.box();
             },
             [](const FarFieldSettings& settings, TableText& text) {
               if (settings.box) write_corners(*settings.box, text);
             })
      .checked([](const Box& box, const Rules& rules) {
        rules.require_ordered(box);
        rules.require_in_grid(box);
      });
}

Form<std::array<bool, 3>> axes_form() {
  const auto read = [](const Value& value) {
    std::array<bool, 3> is_named{};
    for (const Value& axis : value.items()) is_named[axis.axis()] = true;
    return is_named;
  };
  const auto write = [](const std::array<bool, 3>& is_named, WriteContext& /*context*/) {
    std::vector<std::string> names;
    for (const int a : axes) {
      if (is_named[a]) names.push_back(toml_string({axis_name(a)}));
    }
    return toml_array(names);
  };
  return {"axes", read, write};
}

Form<std::array<int, 2>> counts_form() {
  const auto read = [](const Value& value) {
    const std::vector<Value> counts = value.is_list() ? value.items(2) : std::vector(2, value);
    return std::array{counts[0].small_integer(), counts[1].small_integer()};
  };
  return {"1 or 2 integers", read, [](const std::array<int, 2>& counts, WriteContext& /*context*/) {
            return fmt::format("[{}, {}]", counts[0], counts[1]);
          }};
}

void is_rectangle(const FieldPlane& plane, const Rules& rules) {
  rules.require(std::ranges::count_if(axes, [&](int a) { return is_flat_along(plane.box, a); }) == 1,
                "`min` and `max` must be equal along one axis, and only one");
}

void has_length(const FieldLine& line, const Rules& rules) {
  rules.at("to").require(norm(line.to - line.from) > 0, "must differ from `from`");
}

void is_within_limit(const FarFieldSettings& settings, const Rules& rules) {
  auto points = static_cast<double>(settings.points.size());
  for (const FieldLine& line : settings.lines) points += line.points;
  for (const FieldPlane& plane : settings.planes) points += 1.0 * plane.points[0] * plane.points[1];
  if (const double fields = points * static_cast<double>(settings.frequencies.size());
      fields > limits::pattern_values)
    rules.refuse(
        fmt::format("has {} points times frequencies; the limit is {}", fields, limits::pattern_values),
        Code{"over_limit"});
  const double values = 1.0 * settings.frequencies.size() * settings.theta.size() * settings.phi.size();
  if (values >= 1 && values <= limits::pattern_values) return;
  rules.refuse(
      fmt::format("has {} directions times frequencies; the limit is {}", values, limits::pattern_values),
      Code{"over_limit"});
}

void has_one_cause(const FarFieldSettings& /*settings*/, const Rules& rules) {
  if (!rules.knows("source") || !rules.knows("s_parameters")) return;
  const Case& model = rules.model;
  const std::size_t sources = model.plane_waves.size() + model.currents.size();
  rules.require(model.s_parameters || sources > 0,
                "nothing radiates; add a [[source]], or [s_parameters] to drive the ports",
                Code{"missing_key"});
  rules.require(model.plane_waves.empty() || sources == 1,
                "a radar cross-section needs one plane wave and no other source", Code{"conflict"});
}

void is_open(const FarFieldSettings& settings, const Rules& rules) {
  if (!rules.knows("boundary")) return;
  for (const int a : axes) {
    const auto absorbers = std::ranges::count(rules.model.boundary.walls[a], Wall::pml);
    if (absorbers == 0)
      rules.refuse(fmt::format(R"(needs a "pml" wall at one end of {} at least)", axis_name(a)),
                   Code{"conflict"});
    rules.at("symmetry")
        .require(absorbers == 1 || !settings.symmetry[a], "names an axis that has no pec or pmc wall",
                 Code{"conflict"});
  }
}

}  // namespace

template <>
const Table<FieldLine>& table_of() {
  static const Table<FieldLine> table(
      Schema{"`[[far_field.line]]`",
             "The exact E and H at evenly spaced points, two cells or more outside the box."},
      Released{0},
      {record_name_key<FieldLine>(),
       required_key("from", &FieldLine::from, form::point(), "The first point."),
       required_key("to", &FieldLine::to, form::point(), "The last."),
       key("points", &FieldLine::points, form::integer(), "Their number.")
           .must(Condition{[](int count) { return count >= 2; }, "must be at least 2"}),
       note(&FieldLine::key)},
      {has_length});
  return table;
}

template <>
const Table<FieldPlane>& table_of() {
  static const Table<FieldPlane> table(
      Schema{"`[[far_field.plane]]`", "The same on a rectangle that is normal to an axis."}, Released{0},
      {record_name_key<FieldPlane>(), corner_keys<FieldPlane>(),
       key("points", &FieldPlane::points, counts_form(),
           "Their number along its two axes, in the order x, y, z.")
           .must(Condition{[](const std::array<int, 2>& counts) { return std::ranges::min(counts) >= 2; },
                           "must be at least 2"}),
       note(&FieldPlane::key)},
      {is_rectangle});
  return table;
}

template <>
const Table<FarFieldSettings>& table_of() {
  static const Table<FarFieldSettings> table(
      Schema{"`[far_field]`",
             "Each axis needs an absorber at one end at least. A pec or pmc wall at the other is an infinite "
             "ground."},
      Released{5},
      {band_key<FarFieldSettings>(), angles_key("theta", &FarFieldSettings::theta, 180, "From +z."),
       angles_key("phi", &FarFieldSettings::phi, 355, "From +x towards +y."), box_keys(),
       key("symmetry", &FarFieldSettings::symmetry, axes_form(),
           R"(Axes whose wall is a mirror plane of a larger model, and not a ground, as in `["x"]`.)")
           .by_default("none")
           .outside_fingerprint(),
       key("points", &FarFieldSettings::points, form::points(),
           "Where to give the exact E and H: at any distance, but two cells or more outside the box.")
           .by_default("none")
           .outside_fingerprint(),
       key("line", &FarFieldSettings::lines, form::items<FieldLine>(), "The same along lines.")
           .checked(require_distinct_names<FieldLine>)
           .outside_fingerprint(),
       key("plane", &FarFieldSettings::planes, form::items<FieldPlane>(),
           "The same on planes, such as that of a focus.")
           .checked(require_distinct_names<FieldPlane>)
           .outside_fingerprint(),
       key("co_polar", &FarFieldSettings::co_polar, form::quantity(Quantity::angle),
           "The direction of the co-polar E on the z axis, from +x towards +y.")
           .by_default("0, or 90 if E at the peak is mostly along y")
           .outside_fingerprint()},
      {is_within_limit, has_one_cause, is_open});
  return table;
}

}  // namespace yeenest
