#include "src/case/fitted_materials.hpp"

#include <fmt/format.h>

#include "src/base/constants.hpp"
#include "src/base/units.hpp"
#include "src/dispersion/fit_errors.hpp"
#include "src/dispersion/flat_tangent.hpp"
#include "src/plan/checks/checks.hpp"

namespace yeenest {
namespace {

/// Light is known by its wavelength.
std::string band_text(const FrequencyRange& band) {
  const auto between = [](double low, double high, const char* unit) {
    return with_prefix(low, unit) + (low == high ? "" : " to " + with_prefix(high, unit));
  };
  const std::string text = between(band[0], band[1], "Hz");
  return band[0] < 1e12 ? text : fmt::format("{} ({})", text, between(c0 / band[1], c0 / band[0], "m"));
}

/// By more than the rounding of a table's last digit.
bool leaves(const FrequencyRange& band, const FrequencyRange& limits) {
  return band[0] < limits[0] * (1 - 1e-3) || band[1] > limits[1] * (1 + 1e-3);
}

MaterialFit check_table(const Inspection& inspection, const FittedMaterial& fitted) {
  const FrequencyRange measured{fitted.table.front().frequency, fitted.table.back().frequency};
  const FrequencyRange band = band_to_fit(fitted, inspection.model);
  const FrequencyRange used = band_in_use(inspection.model).value_or(band);
  for (const auto& [range, whose] :
       {std::pair{band, fitted.band ? "`band` is" : "the case needs"}, {used, "the case needs"}}) {
    if (!leaves(range, measured)) continue;
    const std::string text =
        fmt::format("covers {}, and {} {}", band_text(measured), whose, band_text(range));
    if (range[1] < measured[0] * (1 - 1e-3) || range[0] > measured[1] * (1 + 1e-3))
      inspection.refuse(Code{"outside_table"}, fitted.key,
                        text + "; check the unit of its wavelengths or frequencies");
    inspection.found.warn_once(Code{"outside_table"}, fitted.key,
                               text + "; beyond the table the material is a guess");
  }
  if (leaves(used, band)) {
    inspection.found.warn_once(Code{"outside_table"}, fitted.key,
                               fmt::format("is fitted over {}, and the case needs {}; widen `band`",
                                           band_text(band), band_text(used)));
  }
  const FitErrors errors = errors_of(fitted.material, rows_over(fitted.table, band));
  if (errors.worst() > fitted.tolerance) {
    inspection.warn(
        Code{"poor_fit"}, fitted.key,
        fmt::format(
            "passive poles miss its permittivity by up to {:.3g}% and its loss by up to {:.3g}% "
            "over {}, where `tolerance` allows {:.3g}% and {:.3g}%. The table may be noisy, coarse or "
            "not causal; narrow the band, or raise `tolerance` to accept this",
            100 * errors.whole, 100 * errors.loss, band_text(band), 100 * fitted.tolerance,
            100 * FitErrors::loss_allowance * fitted.tolerance));
  }
  return {.min = std::clamp(band[0], measured[0], measured[1]),
          .max = std::clamp(band[1], measured[0], measured[1]),
          .error = errors.whole,
          .loss_error = errors.loss};
}

MaterialFit check_tangent(const Inspection& inspection, const FittedMaterial& fitted) {
  const FrequencyRange band = band_to_fit(fitted, inspection.model);
  if (const FrequencyRange used = band_in_use(inspection.model).value_or(band); leaves(used, band)) {
    inspection.warn(
        Code{"outside_table"}, fitted.key,
        fmt::format("holds over {}, and the case needs {}; beyond `band` the loss falls away, so widen it",
                    band_text(band), band_text(used)));
  }
  const double error = tangent_error(fitted.material, fitted.tangent, band);
  if (error > fitted.tolerance) {
    inspection.warn(
        Code{"poor_fit"}, fitted.key,
        fmt::format("the poles miss it by up to {:.3g}%; narrow `band`, or raise `tolerance`", 100 * error));
  }
  return {.min = band[0], .max = band[1], .loss_error = error};
}

}  // namespace

std::vector<MaterialFit> check_fitted_materials(const Inspection& inspection) {
  std::vector<MaterialFit> fits;
  for (const auto& entry : fitted_materials_of(inspection.model)) {
    if (std::ranges::count(inspection.model.objects, entry.first, &Object::material) == 0) continue;
    const FittedMaterial& fitted = *entry.second;
    inspection.found.attempt([&] {
      MaterialFit fit =
          fitted.table.empty() ? check_tangent(inspection, fitted) : check_table(inspection, fitted);
      const Material& material = fitted.material;
      fit.material = entry.first;
      fit.poles = static_cast<int>(material.drude.size() + material.lorentz.size() + material.debye.size());
      fits.push_back(fit);
    });
  }
  return fits;
}

}  // namespace yeenest
