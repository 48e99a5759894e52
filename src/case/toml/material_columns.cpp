#include "src/case/toml/material_columns.hpp"

#include <fmt/format.h>

#include <map>
#include <regex>

#include "src/base/constants.hpp"
#include "src/base/text.hpp"
#include "src/base/units.hpp"

namespace yeenest {
namespace {

using enum MaterialColumn::Kind;

/// Greek letters by their names, and primes as apostrophes.
std::string spelled_out(std::string text) {
  for (const auto& [sign, spelling] :
       std::initializer_list<std::pair<std::string_view, const char*>>{{"λ", "lambda"},
                                                                       {"ε", "eps"},
                                                                       {"ϵ", "eps"},
                                                                       {"δ", "delta"},
                                                                       {"κ", "k"},
                                                                       {"ω", "omega"},
                                                                       {"′", "'"},
                                                                       {"’", "'"},
                                                                       {"″", "''"},
                                                                       {"”", "''"},
                                                                       {"\"", "''"},
                                                                       {"₁", "1"},
                                                                       {"₂", "2"},
                                                                       {"⁻¹", "-1"},
                                                                       {"−", "-"}}) {
    for (std::size_t at = text.find(sign); at != std::string::npos; at = text.find(sign, at))
      text.replace(at, sign.size(), spelling);
  }
  return text;
}

std::string without(std::string text, std::string_view letters) {
  std::erase_if(text, [&](char letter) { return letters.find(letter) != std::string_view::npos; });
  return text;
}

MaterialColumn::Kind value_named(const std::string& name) {
  static const std::string eps = "(e|er|eps|epsr|epsilon|epsilonr|(relative|rel)?permittivity(epsr?)?)";
  static const std::string re = "(re|real|realpart(of)?)";
  static const std::string im = "(im|imag|imaginary|imaginarypart(of)?)";
  static const std::vector<std::pair<MaterialColumn::Kind, std::regex>> names{
      {n, std::regex(fmt::format("n|n'|(refractive)?indexn?|indexofrefractionn?|{0}n|n{0}", re))},
      {k, std::regex(fmt::format("k|kappa|n''|extinction(coefficient|coeff)?k?|{0}n|n{0}", im))},
      {real, std::regex(fmt::format("{0}('|1|{1})?|{1}{0}?|dk|dielectricconstant(dk)?", eps, re))},
      {imaginary, std::regex(fmt::format("{0}(''|2|i|{1})|{1}{0}?|lossfactor", eps, im))},
      {tangent, std::regex("(loss)?tan(gent)?(d|delta)?|df|dissipationfactor(df)?")}};
  for (const auto& [kind, pattern] : names) {
    if (std::regex_match(name, pattern)) return kind;
  }
  return other;
}

}  // namespace

MaterialColumn::MaterialColumn(const std::string& heading) : heading(heading) {
  if (heading.size() > 100) return;
  std::string text = spelled_out(std::string(trimmed(without_full_width(without(heading, "#")))));
  static const std::regex abscissa(
      R"((?:vacuum[ _]|photon[ _])?(wave[ _]?length|wl|lambda|lam|frequency|freq|f|energy|e|wave[ _]?number|omega))"
      R"((?:[ _,./(\[-]+(?:in[ _])?([^\])]*)[\])]?)?)",
      std::regex::icase);
  is_negated = text.starts_with('-');
  kind = value_named(without(lower_case(text), " _-.,()[]{}"));
  std::smatch parts;
  if (kind != other || !std::regex_match(text, parts, abscissa)) return;
  const std::string name = without(lower_case(parts.str(1)), " _");
  kind = name == "wavelength" || name == "wl" || name.starts_with("lam") ? wavelength : frequency;
  // refractiveindex.info heads micrometres with a bare "wl".
  unit_size = name == "wl" ? 1e-6 : name.starts_with('f') ? 1 : 0;
  if (parts.length(2) > 0) set_unit(parts.str(2));
}

void MaterialColumn::set_unit(const std::string& unit) {
  constexpr double electronvolt = 1.602176634e-19 / 6.62607015e-34;
  static const std::map<std::string, double> of_wavelength{
      {"micron", 1e-6},      {"microns", 1e-6},    {"micrometers", 1e-6},
      {"micrometres", 1e-6}, {"nanometers", 1e-9}, {"nanometres", 1e-9},
      {"angstrom", 1e-10},   {"angstroms", 1e-10}, {"Å", 1e-10}};
  static const std::map<std::string, double> of_frequency{{"ev", electronvolt}, {"mev", 1e-3 * electronvolt},
                                                          {"cm-1", 100 * c0},   {"cm^-1", 100 * c0},
                                                          {"1/cm", 100 * c0},   {"rad/s", 1 / (2 * pi)}};
  const std::string typed(trimmed(spelled_out(without(unit, "()[]"))));
  const auto& others = kind == wavelength ? of_wavelength : of_frequency;
  const auto known = others.find(lower_case(typed));
  unit_size = known != others.end()
                  ? known->second
                  : yeenest::unit_size(typed, kind == wavelength ? Quantity::length : Quantity::frequency);
}

}  // namespace yeenest
