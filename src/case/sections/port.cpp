#include <fmt/format.h>

#include "src/base/text.hpp"
#include "src/case/cell/incidence.hpp"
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

/// A plane port has this or `polarization`.
Declaration<Port> plane_direction_key() {
  Declaration<Port> declared =
      signed_direction_key(&Port::is_reversed, "Of E in its wave, at normal incidence.")
          .by_default("required, or `polarization`")
          .only_for(PortType::plane);
  declared.read = [read = declared.read](const Section& table, Port& port) {
    if (!table.has("polarization")) return read(table, port);
    if (table.has("direction"))
      table["direction"].refuse("cannot go with `polarization`; remove one", Code{"conflict"});
  };
  declared.write = [write = declared.write](const Port& port, TableText& text) {
    if (!port.polarization) write(port, text);
  };
  return declared;
}

Declaration<Port> facing_of(PortType type, const std::string& fallback) {
  return key("facing", &Port::facing, facing_form(),
             "The way along the normal in which its incident wave travels.")
      .by_default(fallback)
      .only_for(type);
}

/// From 50, "20-150j", "20-150j ohm" or [20, -150].
std::complex<double> read_impedance(const Value& value) {
  if (value.is_list()) {
    const std::vector<Value> parts = value.items(2);
    return {parts[0].quantity(Quantity::resistance), parts[1].quantity(Quantity::resistance)};
  }
  const std::string text = value.is_text() ? value.text() : "";
  for (std::size_t end = text.size(); end > 0; --end) {
    const auto number = parse_complex(std::string_view(text).substr(0, end));
    if (!number) continue;
    const std::string_view unit = trimmed(std::string_view(text).substr(end));
    const std::optional<UnitMeaning> meaning =
        unit.empty() ? UnitMeaning{Quantity::resistance, 1} : unit_named(unit);
    if (!meaning || meaning->kind != Quantity::resistance)
      value.refuse(R"(must be an impedance such as 50, "20-150j ohm" or [20, -150])");
    return *number * meaning->size;
  }
  return value.quantity(Quantity::resistance);
}

Declaration<Port> impedance_key() {
  const auto read = [](const Section& table, Port& port) {
    if (!table.has("impedance")) return;
    const std::complex<double> impedance = read_impedance(table["impedance"]);
    port.impedance = impedance.real();
    port.reactance = impedance.imag();
  };
  const auto write = [](const Port& port, TableText& text) {
    const auto ohms = [&](double value) {
      return form::quantity(Quantity::resistance).write(value, text.context);
    };
    if (port.reactance != 0) {
      text.add("impedance", fmt::format("[{}, {}]", ohms(port.impedance), ohms(port.reactance)));
    } else if (port.impedance != Port{}.impedance) {
      text.add("impedance", ohms(port.impedance));
    }
  };
  return keys(&Port::impedance,
              {{"impedance", R"(resistance, `"20-150j"` or `[20, -150]`)", "`50`",
                "The reference of its waves, which are [power waves](ports.md#a-complex-reference) if it is "
                "complex. "
                "Its resistor has the real part."}},
              read, write)
      .must(Condition{[](double ohms) { return ohms > 1e-30 && std::isfinite(ohms); },
                      "must be positive, above 1e-30"})
      .only_for(PortType::lumped);
}

/// A port at rest ends in its resistor, so only its own pass can say what another load would do.
void is_driven_if_renormalised(const Port& port, const Rules& rules) {
  const std::optional<SParameterSettings>& settings = rules.model.s_parameters;
  if (!settings || settings->excite.empty() || !rules.knows("s_parameters")) return;
  if (std::ranges::count(settings->excite, &port - rules.model.ports.data() + 1) > 0) return;
  rules.at("impedance")
      .require(port.reactance == 0,
               "can be complex only on a port that is driven; add it to `excite`, or make the load a "
               "[[lumped]] part",
               Code{"conflict"});
  rules.require(!settings->touchstone_impedance,
                "must be driven, for s_parameters.touchstone_impedance; remove `excite`", Code{"conflict"});
}

void has_a_band(const Port& port, const Rules& rules) {
  rules.require(port.type != PortType::plane || rules.model.s_parameters || !rules.knows("s_parameters"),
                "a plane port needs [s_parameters]; add that table", Code{"missing_key"});
}

void suits_the_incidence(const Port& port, const Rules& rules) {
  const Case& model = rules.model;
  if (!rules.knows("boundary") || !rules.knows("floquet") || !rules.knows("s_parameters")) return;
  if (port.type == PortType::wave && asks_for_orders(model) && model.s_parameters) {
    const std::vector<int>& excite = model.s_parameters->excite;
    rules.require(excite.empty() || std::ranges::count(excite, &port - model.ports.data() + 1) > 0,
                  "must be driven in a unit cell, which takes out what its load reflects; add it to `excite`",
                  Code{"conflict"});
  }
  if (port.type != PortType::plane) return;
  if (port.polarization) {
    return rules.require(cell_normal(model).has_value(),
                         R"(with `polarization` it needs "pml" walls along just one axis)",
                         Code{"plane_port_walls"});
  }
  rules.require(!has_te_or_tm_port(model),
                "has a `direction` and another plane port a `polarization`; give all the same key",
                Code{"conflict"});
  rules.require(angle_of(model) == 0 && (!model.floquet || model.floquet->wavevector == Vec3{}),
                R"(with `direction` it is for normal incidence; give it polarization = "te" or "tm")",
                Code{"bloch_unsupported"});
}

}  // namespace

template <>
const Table<Port>& table_of() {
  static const Table<Port> table(
      Variants<Port>{"type",
                     {"lumped", "plane", "wave"},
                     {{R"(`[[port]]` with `type = "lumped"`)",
                       "A resistor with a voltage source in it, on the edges of a line, sheet or box between "
                       "two conductors."},
                      {R"(`[[port]]` with `type = "plane"`)",
                       "A plane across a unit cell, which is also the reference plane. Behind it lie one\n"
                       "uniform lossless medium and the absorber. A second port on the plane takes the other "
                       "polarisation."},
                      {R"(`[[port]]` with `type = "wave"`)",
                       "A flat window across a guide or a line, which ends there in a matched load; see "
                       "[ports](ports.md#wave-ports)."}},
                     [](const Port& port) { return static_cast<int>(port.type); }},
      Released{7},
      {type_of(PortType::lumped), type_of(PortType::plane), type_of(PortType::wave), name_key<Port>(),
       signed_direction_key(&Port::is_reversed, "From its minus to its plus end.").only_for(PortType::lumped),
       plane_direction_key(), member(&Port::is_reversed),
       key("polarization", &Port::polarization, form::choice<Polarization>({"te", "tm"}),
           "Whether E or H is normal to the [plane of incidence](periodic.md#te-and-tm-ports).")
           .only_for(PortType::plane),
       corner_keys<Port>().checked(lies_in_grid), impedance_key(),
       member(&Port::reactance).outside_fingerprint(), facing_of(PortType::plane, "the model"),
       facing_of(PortType::wave, "along its line"),
       key("mode", &Port::mode, form::integer(),
           "1 is the fundamental. For several modes, give each a port with the same window.")
           .must(Condition{[](int mode) { return mode >= 1 && mode <= 20; }, "must be from 1 to 20"})
           .only_for(PortType::wave),
       key("reference_shift", &Port::reference_shift, form::quantity(Quantity::length),
           "How far its reference plane lies along its line, the way that it faces.")
           .outside_fingerprint()
           .only_for(PortType::wave),
       note(&Port::key)},
      {has_a_band, is_driven_if_renormalised, suits_the_incidence});
  return table;
}

}  // namespace yeenest
