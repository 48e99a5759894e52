#pragma once

#include "src/case/toml/case_origin.hpp"

namespace yeenest {

/// From the lowest to the highest frequency that the case records. If it also records against time alone, or
/// records no spectrum, the pulses count too, to where they are 20 dB down. None if nothing says.
std::optional<FrequencyRange> band_in_use(const Case& model);

/// The band of the fit's own key, or else that of the case, or else all of its table.
FrequencyRange band_to_fit(const FittedMaterial& fitted, const Case& model);

/// Gives the materials that have a table their poles, once the rest of the case is read.
void fit_tables(Case& model, CaseOrigin& origin);

/// The fitted materials by name, without those whose poles a program has changed since.
std::map<std::string, const FittedMaterial*> fitted_materials_of(const Case& model);

/// Their poles as numbers, each material with a hash of what it was fitted to. Checkpoints and results keep
/// them, since another release or another band may give another fit.
std::vector<double> packed_fits(const Case& model);

/// The case with such poles in each material that was fitted to the same; none if that changes nothing.
std::optional<Case> with_packed_fits(const Case& model, const std::vector<double>& packed);

}  // namespace yeenest
