#include "src/case/sections/loss_tangent.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/case/materials/measured_table.hpp"
#include "src/dispersion/flat_tangent.hpp"

namespace yeenest {
namespace {

/// Below it, a frequency has most likely lost its unit.
constexpr double least_frequency = 1e3;

/// What the poles add to the real part of the relative permittivity.
double real_susceptibility(const Material& material, double frequency) {
  double sum = 0;
  for (const auto& [plasma, collision] : material.drude)
    sum -= std::pow(plasma / std::hypot(frequency, collision), 2);
  for (const auto& [strength, resonance, linewidth] : material.lorentz) {
    // On the resonance it is zero for any linewidth, and so in the limit of none.
    const double detuning = (resonance - frequency) * (resonance + frequency);
    if (detuning != 0)
      sum += strength * resonance * resonance / (detuning + std::pow(frequency * linewidth, 2) / detuning);
  }
  for (const auto& [strength, time] : material.debye)
    sum += strength / (1 + std::pow(2 * pi * frequency * time, 2));
  return sum;
}

/// The real part of the relative permittivity along each axis; of random values, their mean.
Vec3 whole_permittivity(const Material& material, double frequency) {
  const auto& drawn = material.random ? material.random->permittivity : std::nullopt;
  return (drawn ? all(std::midpoint((*drawn)[0], (*drawn)[1])) : material.permittivity) +
         all(real_susceptibility(material, frequency));
}

bool has_random_conductivity(const Material& material) {
  return material.random && material.random->conductivity;
}

/// Poles are the same along all axes and in all cells.
void add_flat_tangent(const Section& table, double tangent, double frequency, const std::string& name,
                      Material& material) {
  const Value band = table["band"];
  if (material.permittivity != all(material.permittivity[0]) || material.random || !material.drude.empty() ||
      !material.lorentz.empty() || !material.debye.empty()) {
    band.refuse(
        "needs one `permittivity` for all axes, and no poles or `random` values; leave it out, for a "
        "tangent at one frequency",
        Code{"conflict"});
  }
  FittedMaterial fitted{table.key(),
                        {},
                        tangent,
                        material.permittivity[0],
                        frequency,
                        read_band(band),
                        read_fit_tolerance(table, 0.02)};
  if ((*fitted.band)[0] < least_frequency)
    band.refuse(
        fmt::format("starts at {} Hz, below the limit of {} Hz; a bare number is in hertz, so give a unit",
                    (*fitted.band)[0], least_frequency),
        Code{"out_of_range"});
  fitted.material = fit_flat_tangent(fitted.permittivity, tangent, frequency, *fitted.band, fitted.tolerance);
  if (!(fitted.material.permittivity[0] > 0.1 * std::min(fitted.permittivity, 1.0))) {
    band.refuse(
        "is too wide for so much loss: causality would leave next to no permittivity above it. Narrow "
        "it, or give a measured `table`",
        Code{"out_of_range"});
  }
  material.permittivity = fitted.material.permittivity;
  material.debye = fitted.material.debye;
  table.context().origin.fitted_materials[name] = std::move(fitted);
}

}  // namespace

const Schema& loss_tangent_schema() {
  static const Schema schema{
      "`loss_tangent`",
      "Adds the conductivity 2 pi f eps0 |eps'| tan delta, which gives this tangent "
      "at one frequency. eps' is the real part\n"
      "of the whole permittivity there, with the poles, and with the mean of `random` "
      "values. The loss of `conductivity`\n"
      "and of the poles comes on top. With `band`, Debye poles [keep the "
      "tangent](materials.md#a-loss-tangent-over-a-band) in place of the conductivity.",
      {{"value", "number", "required", "tan delta."},
       {"frequency", "frequency", "required", "Where it holds; with `band`, where `permittivity` does."},
       {"band", "2 frequencies", "", "Between which it holds."},
       {"tolerance", "number", "`0.02`",
        "With `band`: the error of the tangent that will do, as a share of it."}}};
  return schema;
}

void add_loss_tangent(const Value& value, const std::string& name, Material& material) {
  const Section table(value, loss_tangent_schema());
  const double tangent = table["value"].number();
  if (tangent < 0) {
    table["value"].refuse(
        fmt::format("cannot be negative: a medium with gain is not dissipative (it is {})", tangent),
        Code{"active_medium"});
  }
  const double frequency = table["frequency"].frequency();
  if (frequency < least_frequency) {
    table["frequency"].refuse(
        fmt::format("is {} Hz, below the limit of {} Hz; a bare number is in hertz, so give a unit, as in "
                    "\"10 GHz\". For so low a frequency, give the `conductivity`",
                    frequency, least_frequency));
  }
  if (table.has("band")) return add_flat_tangent(table, tangent, frequency, name, material);
  if (table.has("tolerance")) table["tolerance"].refuse("needs a `band`", Code{"conflict"});
  const double per_permittivity = 2 * pi * frequency * eps0 * tangent;
  Material at_first = material;
  at_first.conductivity = material.conductivity + per_permittivity * material.permittivity;

  const Vec3 permittivity = whole_permittivity(material, frequency);
  // The size, since a negative conductivity would be gain.
  const Vec3 added = per_permittivity *
                     Vec3{std::abs(permittivity[0]), std::abs(permittivity[1]), std::abs(permittivity[2])};
  if (!(added[0] + added[1] + added[2] < 1e99))
    value.refuse(
        fmt::format("gives a conductivity of {} S/m; the limit is 1e99", added[0] + added[1] + added[2]),
        Code{"over_limit"});
  if (const double least = std::ranges::min(permittivity); least <= 0 && tangent > 0) {
    value.warn(
        fmt::format(
            "the real part of the permittivity is {:.6g} at {}, where a loss tangent has no agreed meaning. "
            "It is taken with the size of that part, and adds {:.6g} S/m; give `conductivity` to be sure",
            least, with_prefix(frequency, "Hz"), -per_permittivity * least + 0.0),
        Code{"negative_permittivity"});
  }
  material.conductivity = material.conductivity + added;
  // Those values replace the material's own.
  if (has_random_conductivity(material)) {
    for (double& end : *material.random->conductivity) {
      if (end >= 0) end += (added[0] + added[1] + added[2]) / 3;
    }
  }
  if (material.conductivity != at_first.conductivity || (has_random_conductivity(material) && tangent > 0))
    value.context().origin.corrected_materials[name] = {material, at_first};
}

void refuse_complex_permittivity(const Section& material) {
  const bool is_simple =
      !material.has("drude") && !material.has("lorentz") && !material.has("debye") && !material.has("random");
  for (const Value& item : material.items("permittivity")) {
    const auto given =
        item.is_text() && !item.uses_variable(Quantity::number) ? parse_complex(item.text()) : std::nullopt;
    if (!given) continue;
    // Books differ in the sign, and no material here has gain.
    const double real = given->real();
    const double loss = std::abs(given->imag());
    std::string advice;
    if (real <= 0) {
      advice = fmt::format(
          "write permittivity = 1 and a `drude` pole with collision_frequency = {:.12g} f and "
          "plasma_frequency = {:.12g} f",
          loss / (1 - real), std::sqrt(1 - real + loss * loss / (1 - real)));
    } else if (is_simple && !material["permittivity"].is_list()) {
      advice = fmt::format(
          "write permittivity = {} and loss_tangent = {{ value = {:.12g}, frequency = f }}{}", real,
          loss / real, material.has("loss_tangent") ? ", in place of the loss tangent that is there" : "");
    } else {
      advice = fmt::format("write {} here, and add {:.12g} S/m for each GHz of f to its `conductivity`", real,
                           2 * pi * 1e9 * eps0 * loss);
    }
    item.refuse(
        "a complex permittivity holds at one frequency only. For the same value at the frequency f, " +
        advice);
  }
}

}  // namespace yeenest
