#include "src/base/vec3.hpp"
#include "src/case/materials/measured_table.hpp"
#include "src/case/sections/built_in_materials.hpp"
#include "src/case/sections/loss_tangent.hpp"
#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

constexpr Condition be_passive{[](double value) { return value >= 0; },
                               "cannot be negative: a medium with gain is not dissipative",
                               Code{"active_medium"}};
constexpr Condition all_be_passive{[](const auto& values) { return std::ranges::min(values) >= 0; },
                                   be_passive.text, be_passive.code};
constexpr Condition all_be_usual{[](const auto& values) {
                                   return std::ranges::all_of(
                                       values, [](double value) { return value >= 1e-6 && value <= 1e12; });
                                 },
                                 "must be positive, from 1e-6 to 1e12"};

template <class Pole>
auto strength_key() {
  return required_key("strength", &Pole::strength, form::quantity(Quantity::number),
                      "d, the pole's part of the static permittivity.")
      .must(be_passive);
}

template <class Pole>
auto poles_key(const std::string& name, std::vector<Pole> Material::*poles) {
  return key(name, poles, form::several(form::table<Pole>(), "tables"), "Poles; see `" + name + "`.");
}

/// A difference of frequencies. `centre` is null if it lies around none.
template <class Pole>
Declaration<Pole> width_key(const std::string& name, double Pole::*width, double Pole::*centre,
                            const std::string& meaning) {
  Declaration<Pole> declared =
      key(name, width, form::quantity(Quantity::frequency), meaning).must(be_passive);
  declared.read = [=](const Section& table, Pole& pole) {
    if (table.has(name)) pole.*width = table[name].frequency_width(centre == nullptr ? 0 : pole.*centre);
  };
  return declared;
}

Declaration<Material> permittivity_key() {
  Declaration<Material> declared = key("permittivity", &Material::permittivity,
                                       form::per_axis(Quantity::number), "Relative, for each axis.")
                                       .must(all_be_usual);
  declared.read = [read = declared.read](const Section& table, Material& material) {
    refuse_complex_permittivity(table);
    read(table, material);
  };
  return declared;
}

constexpr const char* loss_tangent_key = "loss_tangent";

/// After the other keys, which make up the permittivity.
void read_loss_tangent(const Value& table, const std::string& name, Material& material) {
  if (!table.is_table()) return;
  Mistakes& mistakes = table.context().mistakes;
  for (const auto& entry : table.entries()) {
    if (keyword(entry.first) != loss_tangent_key) continue;
    // A wrong value of another key gets its own message, and is quoted as it was given.
    Material unused;
    const bool is_sound =
        all_be_usual.holds(material.permittivity) && all_be_passive.holds(material.conductivity);
    if (!mistakes.attempt([&] { add_loss_tangent(entry.second, name, is_sound ? material : unused); }))
      mistakes.spoil(entry.second.key());
  }
}

/// A table says all about a material.
void read_table(const Value& keys, const std::string& name) {
  if (!keys.is_table()) return;
  const auto entries = keys.entries();
  const auto table =
      std::ranges::find(entries, "table", [](const auto& entry) { return keyword(entry.first); });
  if (table == entries.end()) return;
  Mistakes& mistakes = keys.context().mistakes;
  const bool is_read = mistakes.attempt([&] {
    for (const auto& [other, value] : entries) {
      if (other != table->first && table_of<Material>().section_of(keys).has(keyword(other)))
        value.refuse("cannot go with `table`, which gives the whole material; keep one of them",
                     Code{"conflict"});
    }
    read_measured_table(table->second, name);
  });
  if (!is_read) mistakes.spoil(table->second.key());
}

void film_has_no_bulk_values(const Material& material, const Rules& rules) {
  if (!material.sheet_resistance) return;
  for (const auto& [is_given, names] :
       {std::pair{material.conductivity != Vec3{}, "`conductivity` or `loss_tangent`"},
        {material.permittivity != all(1), "`permittivity`"},
        {material.permeability != all(1), "`permeability`"},
        {!material.drude.empty(), "`drude`"},
        {!material.lorentz.empty(), "`lorentz`"},
        {!material.debye.empty(), "`debye`"},
        {material.random.has_value(), "`random`"}}) {
    if (is_given)
      rules.at("sheet_resistance")
          .refuse(std::string("cannot go with ") + names + ", for a film has no volume; keep one of them",
                  Code{"conflict"});
  }
}

}  // namespace

template <>
const Table<DrudePole>& table_of() {
  static const Table<DrudePole> table(
      Schema{"`drude`",
             "Adds -fp² / (f² - i f fc) to the relative permittivity, with time as exp(2 pi i f t)."},
      Released{2},
      {required_key("plasma_frequency", &DrudePole::plasma_frequency, form::quantity(Quantity::frequency),
                    "fp, in hertz and not in rad/s.")
           .must(not_be_negative),
       width_key<DrudePole>("collision_frequency", &DrudePole::collision_frequency, nullptr,
                            "fc. It is a rate, and never a wavelength.")});
  return table;
}

template <>
const Table<LorentzPole>& table_of() {
  static const Table<LorentzPole> table(
      Schema{"`lorentz`", "Adds d f0² / (f0² - f² + i f fc)."}, Released{3},
      {strength_key<LorentzPole>(),
       required_key("frequency", &LorentzPole::frequency, form::quantity(Quantity::frequency), "f0.")
           .must(be_positive),
       width_key("linewidth", &LorentzPole::linewidth, &LorentzPole::frequency,
                 "fc. A length is that width in wavelength, around f0.")});
  return table;
}

template <>
const Table<DebyePole>& table_of() {
  static const Table<DebyePole> table(
      Schema{"`debye`", "Adds d / (1 + 2 pi i f t)."}, Released{2},
      {strength_key<DebyePole>(),
       required_key("relaxation_time", &DebyePole::relaxation_time, form::quantity(Quantity::time), "t.")
           .must(be_positive)});
  return table;
}

template <>
const Table<RandomMaterial>& table_of() {
  static const Table<RandomMaterial> table(
      Schema{"`random`", "Each cell of each grid draws its own values, the same on any number of ranks."},
      Released{3},
      {key("permittivity", &RandomMaterial::permittivity, form::interval(Quantity::number),
           "Replaces the material's permittivity.")
           .must(all_be_usual),
       key("conductivity", &RandomMaterial::conductivity, form::interval(Quantity::conductivity),
           "Replaces the material's conductivity.")
           .must(all_be_passive),
       key("seed", &RandomMaterial::seed, form::long_integer(), "Selects the draw.")});
  return table;
}

template <>
const Table<Material>& table_of() {
  static const Table<Material> table(
      Schema{"`[material.NAME]`", "`vacuum`, `pec` and `pmc` are built in."}, Released{7},
      {permittivity_key(),
       key("permeability", &Material::permeability, form::per_axis(Quantity::number),
           "Relative, for each axis.")
           .must(all_be_usual),
       key("conductivity", &Material::conductivity, form::per_axis(Quantity::conductivity),
           "In S/m, for each axis.")
           .must(all_be_passive),
       acting_key<Material>({loss_tangent_key, "table", "", "See `loss_tangent`."}, {},
                            {&loss_tangent_schema()}),
       acting_key<Material>(
           {"table", "path or table", "", "Measured values, in place of all other keys; see `table`."}, {},
           {&measured_table_schema()}),
       poles_key("drude", &Material::drude), poles_key("lorentz", &Material::lorentz),
       poles_key("debye", &Material::debye),
       key("random", &Material::random, form::table<RandomMaterial>(),
           "Values drawn for each cell; see `random`."),
       key("sheet_resistance", &Material::sheet_resistance, form::quantity(Quantity::resistance),
           "In ohms per square. Makes it a film for flat objects, and goes with no other key.")
           .must(be_positive)},
      {film_has_no_bulk_values});
  return table;
}

Form<std::map<std::string, Material>> materials_form() {
  using Materials = std::map<std::string, Material>;
  const Form<Material> one = form::table<Material>();
  const auto read = [one](const Value& table) {
    Materials materials;
    for (const auto& [name, value] : table.entries()) {
      read_loss_tangent(value, name, materials[name] = one.read(value));
      read_table(value, name);
    }
    return materials;
  };
  const auto write = [one](const Materials& materials, WriteContext& context) {
    TableText text{context};
    for (const auto& [name, material] : materials) text.add(toml_string(name), one.write(material, context));
    return text.inline_table();
  };
  const auto check = [one](const Materials& materials, const Rules& rules) {
    for (const auto& entry : materials) {
      const Rules own = rules.at(keyword(entry.first));
      rules.mistakes.attempt([&] {
        own.require(!is_built_in(lower_case(entry.first)), "is built in; choose another name",
                    Code{"conflict"});
      });
      one.check(entry.second, own);
    }
  };
  return {"tables", read, write, check, one.schemas};
}

}  // namespace yeenest
