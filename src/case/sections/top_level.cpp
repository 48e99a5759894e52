#include <fmt/format.h>

#include "src/base/units.hpp"
#include "src/case/cell/incidence_rules.hpp"
#include "src/case/sections/lumped.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

/// A later format is refused as it is read, since its other keys may mean anything.
Form<int> format_form() {
  static constexpr Condition be_known{
      [](std::int64_t format) { return format == 1 || format == 2; },
      "this release reads format 1 and format 2; a later one needs a later yeenest", Code{"unknown_format"}};
  const auto read = [](const Value& value) {
    if (!be_known.holds(value.integer()))
      value.refuse(fmt::format("{} (it is {})", be_known.text, value.integer()), be_known.code);
    return value.small_integer();
  };
  const auto check = [](int format, const Rules& rules) {
    if (!be_known.holds(format)) rules.refuse_value(be_known.text, std::to_string(format), be_known.code);
  };
  return {"1 or 2", read, form::integer().write, check};
}

/// What a key or the format has chosen, wherever that differs from the choice of format 1.
void hash_defaults(const Case& model, Hasher& hasher) {
  const auto absorbs = [](const auto& walls) { return std::ranges::count(walls, Wall::pml) > 0; };
  if (absorber_of(model) != Absorber::classic && std::ranges::any_of(model.boundary.walls, absorbs))
    hasher.add(absorber_of(model));
  if (model.format >= 2 && model.s_parameters && !model.s_parameters->waveform &&
      !model.s_parameters->frequencies.empty())
    hasher.add(port_waveform(model));
  for (std::size_t index = 0; index < model.lumped.size(); ++index) {
    if (wants_joining(model, model.lumped[index])) hasher.add(index);
  }
}

/// Reading it sets the unit of the bare lengths that follow.
Form<std::string> length_unit_form() {
  const auto read = [](const Value& value) {
    std::string unit(trimmed(value.text()));
    try {
      value.context().length_unit = unit_size(unit, Quantity::length);
    } catch (const std::invalid_argument& error) {
      value.refuse(error.what());
    }
    return unit;
  };
  const auto check = [](const std::string& unit, const Rules& rules) {
    try {
      unit_size(unit, Quantity::length);
    } catch (const std::invalid_argument& error) {
      rules.require(false, error.what(), Code{"wrong_value"});
    }
  };
  return {"unit", read, form::text().write, check};
}

/// Tables that `repeat` or an array may make several items of.
template <class Item>
Declaration<Case> copied_items(const std::string& name, std::vector<Item> Case::*items,
                               void (*read)(const Section&, const Vec3&, Case&), const std::string& meaning) {
  Declaration<Case> declared = key(name, items, form::items<Item>(), meaning);
  declared.read = [read](const Section& top, Case& model) { read(top, {}, model); };
  return declared;
}

}  // namespace

Declaration<Case> format_key() {
  Declaration<Case> declared =
      required_key("format", &Case::format, format_form(), "Chooses the defaults; every key works in either.")
          .essential();
  declared.hash = [](const Case& model, Hasher& hasher) {
    hasher.scope() == Hasher::Scope::everything ? hasher.add(model.format) : hash_defaults(model, hasher);
  };
  return declared;
}

// Keys are read and checked in this order.
template <>
const Table<Case>& table_of() {
  static const Table<Case> table(
      Schema{"Top level"}, Released{19},
      {format_key(),
       key("length_unit", &Case::length_unit, length_unit_form(),
           "`nm`, `um`, `mm`, `cm`, `m`, `km`, `mil`, `in` or `ft`.")
           .outside_fingerprint()
           .essential(),
       parameters_key(),
       required_key("grid", &Case::lines, grid_form(), "The root grid."),
       key("boundary", &Case::boundary, form::table<Boundary>(), "Its walls."),
       key("floquet", &Case::floquet, form::table<FloquetSettings>(),
           "A phase shift across its periodic walls."),
       mesh_key(),
       copied_items("subgrid", &Case::subgrids, read_subgrids, "Refined boxes."),
       key("material", &Case::materials, materials_form(), "Materials by name."),
       copied_items("object", &Case::objects, read_objects, "Shapes filled with a material."),
       array_key(),
       source_key(),
       member(&Case::plane_waves),
       key("port", &Case::ports, form::items<Port>(), "Ports, numbered from 1 in their order."),
       key("lumped", &Case::lumped, form::items<LumpedPart>(), "Resistors, inductors and capacitors."),
       key("s_parameters", &Case::s_parameters, form::table<SParameterSettings>(),
           "Drives the ports, one pass each."),
       key("far_field", &Case::far_field, form::table<FarFieldSettings>(),
           "Patterns and radar cross-section."),
       key("probe", &Case::probes, form::items<Probe>(), "Fields against time at points.")
           .checked(require_distinct_names<Probe>),
       key("resonances", &Case::resonances, form::table<ResonanceSettings>(),
           "Frequency, Q and amplitude of the modes that ring in the probes.")
           .outside_fingerprint(),
       key("field", &Case::fields, form::items<FieldRecording>(),
           "Spectra and snapshots on planes and volumes.")
           .checked(require_distinct_names<FieldRecording>),
       key("energy", &Case::energy, form::table<EnergySettings>(), "The energy record."),
       key("checkpoint", &Case::checkpoint, form::table<CheckpointSettings>(), "Regular checkpoints.")
           .outside_fingerprint(),
       required_key("run", &Case::run, form::table<RunSettings>(),
                    "Length of the run, time step and precision."),
       member(&Case::source).outside_fingerprint(),
       note(&Case::locations),
       note(&Case::origin)},
      {check_incidence});
  return table;
}

}  // namespace yeenest
