#include <fmt/format.h>

#include "src/base/vec3.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

constexpr const char* current_type = "current";
constexpr const char* plane_wave_type = "plane_wave";

/// Each type of source has a struct of its own.
template <class Source>
Variants<Source> only_type(const char* type, const std::string& introduction) {
  return {"type",
          {type},
          {{std::string("`[[source]]` with `type = ") + toml_string(type) + "`", introduction}},
          [](const Source& /*source*/) { return 0; }};
}

template <class Source>
auto waveform_key() {
  return required_key("waveform", &Source::waveform, form::table<Waveform>(), "The pulse; see `waveform`.");
}

void read_place(const Section& table, CurrentSource& source) {
  table.exclusive("at", {"min", "max"});
  const bool is_point = !table.has("min") && !table.has("max");
  source.box = is_point ? Box{table["at"].point(), table["at"].point()} : table.box();
  if (!is_point && source.box.min == source.box.max)
    table["max"].refuse("equals `min`; give a point source with `at`", Code{"out_of_range"});
}

void write_place(const CurrentSource& source, TableText& text) {
  source.box.min == source.box.max ? text.add("at", form::point().write(source.box.min, text.context))
                                   : write_corners(source.box, text);
}

void check_place(const Box& box, const Rules& rules) {
  rules.require_ordered(box);
  rules.require_on_grid(box);
}

void runs_along_itself(const CurrentSource& source, const Rules& rules) {
  rules.at("direction")
      .require(source.box.min == source.box.max || extent(source.box, source.direction) > 0,
               "the source has no length along it; a current runs along its line or within its sheet",
               Code{"conflict"});
}

void is_transverse(const PlaneWave& wave, const Rules& rules) {
  constexpr double most_cosine = 0.02;
  const double along = std::abs(dot(wave.propagation, wave.polarization));
  const double lengths = norm(wave.propagation) * norm(wave.polarization);
  rules.at("polarization").require(lengths > 0, "cannot be zero", Code{"conflict"});
  if (along < most_cosine * lengths) return;
  rules.at("polarization")
      .refuse(fmt::format("must be a vector at right angles to `propagation`; the cosine between them is {}, "
                          "and must stay below {}",
                          along / lengths, most_cosine),
              Code{"conflict"});
}

void read_sources(const Section& top, Case& model) {
  for (const Value& item : top.items("source")) {
    Mistakes& mistakes = top.context().mistakes;
    const bool has_type = mistakes.attempt([&] {
      if (item.variant("type", {current_type, plane_wave_type}) == 0) {
        model.currents.push_back(form::table<CurrentSource>().read(item));
      } else {
        model.plane_waves.push_back(form::table<PlaneWave>().read(item));
      }
    });
    if (!has_type) mistakes.spoil(item.key());
  }
}

void write_sources(const Case& model, TableText& text) {
  std::vector<std::string> tables;
  tables.reserve(model.currents.size() + model.plane_waves.size());
  for (const CurrentSource& source : model.currents)
    tables.push_back(form::table<CurrentSource>().write(source, text.context));
  for (const PlaneWave& wave : model.plane_waves)
    tables.push_back(form::table<PlaneWave>().write(wave, text.context));
  if (!tables.empty()) text.add("source", toml_lines(tables));
}

}  // namespace

template <>
const Table<CurrentSource>& table_of() {
  static const Table<CurrentSource> table(
      only_type<CurrentSource>(current_type, ""), Released{5},
      {direction_key<CurrentSource>(),
       keys(&CurrentSource::box,
            {{"at", "point", "", "The place of a point source."},
             {"min", "point", "", "The low corner of a line, sheet or volume."},
             {"max", "point", "", "Its high corner."}},
            read_place, write_place)
           .checked(check_place),
       key("amplitude", &CurrentSource::amplitude, form::quantity(Quantity::amplitude),
           "A m at a point, A on a line, A/m on a sheet, A/m² in a volume."),
       waveform_key<CurrentSource>(), note(&CurrentSource::key)},
      {runs_along_itself});
  return table;
}

template <>
const Table<PlaneWave>& table_of() {
  static const Table<PlaneWave> table(
      only_type<PlaneWave>(plane_wave_type,
                           "A total-field/scattered-field (TF/SF) source. The wave exists inside a box, and "
                           "only what objects scatter leaves it.\n"
                           "The box's surface lies in vacuum, within one grid, and a cell from the absorber. "
                           "It may end on a wall that the wave\n"
                           "itself satisfies."),
      Released{6},
      {required_key("propagation", &PlaneWave::propagation, form::vector(Quantity::number),
                    "The direction of travel.")
           .must(Condition{[](const Vec3& way) { return norm(way) > 0; }, "cannot be zero"}),
       required_key("polarization", &PlaneWave::polarization, form::vector(Quantity::number),
                    "The direction of E, normal to that."),
       corner_keys<PlaneWave>().checked(lies_in_grid),
       key("amplitude", &PlaneWave::amplitude, form::quantity(Quantity::amplitude),
           "In V/m. The pulse is timed at the corner that it reaches first."),
       waveform_key<PlaneWave>(), note(&PlaneWave::key)},
      {is_transverse});
  return table;
}

Declaration<Case> source_key() {
  const Form<std::vector<CurrentSource>> currents = form::items<CurrentSource>();
  const Form<std::vector<PlaneWave>> waves = form::items<PlaneWave>();
  std::vector<const Schema*> schemas = currents.schemas;
  schemas.insert(schemas.begin() + 1, waves.schemas.begin(), waves.schemas.end());
  return keys(&Case::currents, {{"source", "tables", "", "What drives the fields."}}, read_sources,
              write_sources, schemas)
      .checked(currents.check)
      .checked([waves](const auto& /*currents*/, const Rules& rules) {
        waves.check(rules.model.plane_waves, rules);
      });
}

}  // namespace yeenest
