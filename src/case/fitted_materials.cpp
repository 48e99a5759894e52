#include "src/case/fitted_materials.hpp"

#include <algorithm>
#include <span>

#include "src/case/fingerprint.hpp"
#include "src/case/sections/sections.hpp"
#include "src/case/write_case.hpp"
#include "src/dispersion/pole_fit.hpp"

namespace yeenest {
namespace {

/// What a fit sets: the permittivity, the count of each kind of pole, and their values.
std::vector<double> values_of(const Material& material) {
  std::vector<double> values{material.permittivity.begin(), material.permittivity.end()};
  for (const std::size_t count : {material.drude.size(), material.lorentz.size(), material.debye.size()})
    values.push_back(static_cast<double>(count));
  for (const auto& [plasma, collision] : material.drude) values.insert(values.end(), {plasma, collision});
  for (const auto& [strength, centre, width] : material.lorentz)
    values.insert(values.end(), {strength, centre, width});
  for (const auto& [strength, time] : material.debye) values.insert(values.end(), {strength, time});
  return values;
}

/// Takes them from the front of a list.
Material take_values(std::span<const double>& values) {
  const auto next = [&] {
    const double value = values.empty() ? 0 : values.front();
    values = values.subspan(values.empty() ? 0 : 1);
    return value;
  };
  Material material{.permittivity = {next(), next(), next()}};
  const auto count = [&] {
    const double value = next();
    return value > 0 && value < 1000 ? static_cast<std::size_t>(value) : 0;
  };
  material.drude.resize(count());
  material.lorentz.resize(count());
  material.debye.resize(count());
  for (DrudePole& pole : material.drude) pole = {next(), next()};
  for (LorentzPole& pole : material.lorentz) pole = {next(), next(), next()};
  for (DebyePole& pole : material.debye) pole = {next(), next()};
  return material;
}

void set_poles(Material& material, const Material& fit) {
  material.permittivity = fit.permittivity;
  material.drude = fit.drude;
  material.lorentz = fit.lorentz;
  material.debye = fit.debye;
}

/// Of what the user gave. It is stored, so it must never change. A double holds its 52 bits exactly.
double hash_of(const std::string& name, const FittedMaterial& fitted) {
  Hasher hasher;
  hasher.add(name);
  for (const auto& [frequency, permittivity] : fitted.table)
    hasher.add(std::array{frequency, permittivity.real(), permittivity.imag()});
  hasher.add(std::array{fitted.tangent, fitted.permittivity, fitted.frequency, fitted.tolerance});
  hasher.add(fitted.band);
  return static_cast<double>(hasher.value() >> 12U);
}

}  // namespace

std::optional<FrequencyRange> band_in_use(const Case& model) {
  std::vector<double> all;
  const auto add = [&](const auto& record) {
    all.insert(all.end(), record.frequencies.begin(), record.frequencies.end());
  };
  if (model.s_parameters) add(*model.s_parameters);
  if (model.far_field) add(*model.far_field);
  if (model.resonances) all.insert(all.end(), {model.resonances->min, model.resonances->max});
  std::ranges::for_each(model.probes, add);
  std::ranges::for_each(model.fields, add);
  std::erase(all, 0);

  const auto has_no_spectrum = [](const auto& record) { return record.frequencies.empty(); };
  if (all.empty() || (!model.resonances && std::ranges::any_of(model.probes, has_no_spectrum)) ||
      std::ranges::any_of(model.fields, has_no_spectrum)) {
    const auto add_pulse = [&](const Waveform& pulse) {
      // A Gaussian halves at one bandwidth from its carrier, and its derivative peaks near there.
      const double reach =
          (pulse.shape == WaveformShape::gaussian_derivative ? 2.35 : 1.82) * pulse.bandwidth;
      const double top = pulse.frequency + reach;
      if (top > 0) all.insert(all.end(), {std::max(pulse.frequency - reach, top / 20), top});
    };
    for (const CurrentSource& source : model.currents) add_pulse(source.waveform);
    for (const PlaneWave& wave : model.plane_waves) add_pulse(wave.waveform);
    if (model.s_parameters) add_pulse(port_waveform(model));
  }
  if (all.empty()) return std::nullopt;
  return FrequencyRange{std::ranges::min(all), std::ranges::max(all)};
}

FrequencyRange band_to_fit(const FittedMaterial& fitted, const Case& model) {
  if (const auto band = fitted.band ? fitted.band : band_in_use(model)) return *band;
  return {fitted.table.front().frequency, fitted.table.back().frequency};
}

void fit_tables(Case& model, CaseOrigin& origin) {
  for (auto& [name, fitted] : origin.fitted_materials) {
    if (fitted.table.empty()) continue;
    fitted.material = fit_poles(fitted.table, band_to_fit(fitted, model), fitted.tolerance);
    set_poles(model.materials.at(name), fitted.material);
  }
}

std::map<std::string, const FittedMaterial*> fitted_materials_of(const Case& model) {
  std::map<std::string, const FittedMaterial*> found;
  if (!model.origin) return found;
  for (const auto& [name, fitted] : model.origin->fitted_materials) {
    const auto material = model.materials.find(name);
    if (material != model.materials.end() && values_of(material->second) == values_of(fitted.material))
      found[name] = &fitted;
  }
  return found;
}

std::vector<double> packed_fits(const Case& model) {
  std::vector<double> packed;
  for (const auto& [name, fitted] : fitted_materials_of(model)) {
    packed.push_back(hash_of(name, *fitted));
    std::ranges::copy(values_of(fitted->material), std::back_inserter(packed));
  }
  return packed;
}

std::optional<Case> with_packed_fits(const Case& model, const std::vector<double>& packed) {
  std::map<double, Material> stored;
  for (std::span<const double> rest = packed; !rest.empty();) {
    const double hash = rest.front();
    rest = rest.subspan(1);
    stored[hash] = take_values(rest);
  }
  std::map<std::string, Material> changes;
  for (const auto& [name, fitted] : fitted_materials_of(model)) {
    const auto same = stored.find(hash_of(name, *fitted));
    if (same != stored.end() && values_of(same->second) != values_of(fitted->material))
      changes[name] = same->second;
  }
  if (changes.empty()) return std::nullopt;
  Case changed = model;
  const auto origin = std::make_shared<CaseOrigin>(*model.origin);
  for (const auto& [name, fit] : changes) {
    set_poles(changed.materials.at(name), fit);
    origin->fitted_materials.at(name).material = fit;
  }
  if (is_as_read(model)) origin->digest = digest(changed);
  changed.origin = origin;
  return changed;
}

}  // namespace yeenest
