#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

/// Left out, it is zero.
Form<int> facing_form() {
  return {form::words_in_manual({"+", "-"}),
          [](const Value& value) {
            return 2 * value.choice({"-", "+"}) - 1;
          },
          [](int facing, WriteContext& /*context*/) {
            return toml_string(facing > 0 ? "+" : facing < 0 ? "-" : "");
          }};
}

Declaration<Port> type_of(PortType type) {
  return keys(&Port::type, {}, [type](const Section& /*table*/, Port& port) { port.type = type; }, {})
      .only_for(type);
}

void has_a_band(const Port& port, const Rules& rules) {
  rules.require(port.type != PortType::plane || rules.model.s_parameters || !rules.knows("s_parameters"),
                "a plane port needs [s_parameters]; add that table", Code{"missing_key"});
}

}  // namespace

template <>
const Table<Port>& table_of() {
  static const Table<Port> table(
      Variants<Port>{"type",
                     {"lumped", "plane"},
                     {{R"(`[[port]]` with `type = "lumped"`)",
                       "A resistor with a voltage source in it, on the edges of a line, sheet or box between "
                       "two conductors."},
                      {R"(`[[port]]` with `type = "plane"`)",
                       "A plane across a unit cell, which is also the reference plane, for a wave at normal "
                       "incidence. Behind it lie one\n"
                       "uniform lossless medium and the absorber. A second port on the plane takes the other "
                       "polarisation."}},
                     [](const Port& port) { return static_cast<int>(port.type); }},
      Released{7},
      {type_of(PortType::lumped), type_of(PortType::plane), name_key<Port>(),
       signed_direction_key(&Port::is_reversed,
                            "Of E in a plane port's wave; in a lumped port, from its minus to its plus end."),
       member(&Port::is_reversed), corner_keys<Port>().checked(lies_in_grid),
       key("impedance", &Port::impedance, form::quantity(Quantity::resistance),
           "Its resistance, and the reference of its waves.")
           .must(Condition{[](double ohms) { return ohms > 1e-30; }, "must be positive, above 1e-30"})
           .only_for(PortType::lumped),
       key("facing", &Port::facing, facing_form(),
           "The way along the normal in which its incident wave travels.")
           .by_default("the model")
           .only_for(PortType::plane),
       member(&Port::reactance), member(&Port::mode), member(&Port::reference_shift), note(&Port::key)},
      {has_a_band});
  return table;
}

}  // namespace yeenest
