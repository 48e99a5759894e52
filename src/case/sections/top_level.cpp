#include "src/base/units.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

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
       note(&Case::origin)});
  return table;
}

}  // namespace yeenest
