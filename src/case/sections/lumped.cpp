#include "src/case/sections/lumped.hpp"

#include "src/case/sections/sections.hpp"

namespace yeenest {
namespace {

auto value_key(const std::string& name, std::optional<double> LumpedPart::*value, Quantity kind,
               const std::string& symbol) {
  return key(name, value, form::quantity(kind), symbol)
      .must(Condition{[](double given) { return given > 1e-30; },
                      kind == Quantity::capacitance
                          ? "must be positive, above 1e-30. A zero is an open: in parallel leave it out, and "
                            "in series remove the part"
                          : "must be positive, above 1e-30. A zero is a short: in series leave it out, and "
                            "in parallel draw a pec wire in place of the part"});
}

void has_a_value(const LumpedPart& part, const Rules& rules) {
  rules.require(part.resistance || part.inductance || part.capacitance,
                "needs `resistance`, `inductance` or `capacitance`", Code{"missing_key"});
}

}  // namespace

bool wants_joining(const Case& model, const LumpedPart& part) {
  return part.joined.value_or(model.format >= 2 && part.capacitance);
}

template <>
const Table<LumpedPart>& table_of() {
  static const Table<LumpedPart> table(
      Schema{"`[[lumped]]`", "Give one or more of the three values."}, Released{7},
      {signed_direction_key<LumpedPart>(nullptr, "The axis of the current; either way gives the same part."),
       corner_keys<LumpedPart>().checked(lies_in_grid),
       value_key("resistance", &LumpedPart::resistance, Quantity::resistance, "R."),
       value_key("inductance", &LumpedPart::inductance, Quantity::inductance, "L."),
       value_key("capacitance", &LumpedPart::capacitance, Quantity::capacitance, "C."),
       key("connection", &LumpedPart::in_series, form::choice<bool>({"parallel", "series"}),
           "How the values are joined."),
       key("joined", &LumpedPart::joined, form::flag(),
           "Whether a part that is wider than an edge carries one current. If not, it is many parts side by "
           "side.")
           .by_default("`true` for one with a capacitance in format 2")
           .outside_fingerprint(),
       note(&LumpedPart::key)},
      {has_a_value});
  return table;
}

}  // namespace yeenest
