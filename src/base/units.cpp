#include "src/base/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <numbers>
#include <stdexcept>
#include <vector>

#include "src/base/constants.hpp"
#include "src/base/text.hpp"

namespace yeenest {
namespace {

struct Unit {
  std::string name;
  double size;
};
using Units = std::vector<Unit>;

Units prefixed(const std::string& base, std::string_view prefixes, Units others = {}) {
  static const std::map<char, double> sizes{{'f', 1e-15}, {'p', 1e-12}, {'n', 1e-9}, {'u', 1e-6},
                                            {'m', 1e-3},  {'c', 1e-2},  {'k', 1e3},  {'M', 1e6},
                                            {'G', 1e9},   {'T', 1e12},  {'P', 1e15}};
  Units units{{base, 1}};
  for (const char prefix : prefixes) units.push_back({prefix + base, sizes.at(prefix)});
  std::ranges::move(others, std::back_inserter(units));
  return units;
}

const std::map<Quantity, Units>& all_units() {
  static const std::map<Quantity, Units> table{
      {Quantity::number, {}},
      {Quantity::length,
       prefixed("m", "numck", {{"mil", 25.4e-6}, {"in", 0.0254}, {"inch", 0.0254}, {"ft", 0.3048}})},
      {Quantity::time, prefixed("s", "fpnum", {{"min", 60}, {"h", 3600}, {"d", 86400}})},
      {Quantity::frequency, prefixed("Hz", "kMGTP")},
      {Quantity::angle,
       {{"deg", 1},
        {"degrees", 1},
        {"°", 1},
        {"rad", 180 / std::numbers::pi},
        {"radians", 180 / std::numbers::pi}}},
      {Quantity::conductivity, prefixed("S/m", "umkM")},
      {Quantity::resistance, prefixed("ohm", "mkM", {{"ohms", 1}})},
      {Quantity::inductance, prefixed("H", "fpnum")},
      {Quantity::capacitance, prefixed("F", "fpnum")},
      {Quantity::level, {{"dB", 1}}},
      {Quantity::amplitude,
       prefixed("A", "um", {{"A m", 1}, {"A/m", 1}, {"A/m2", 1}, {"A/m²", 1}, {"V/m", 1}})}};
  return table;
}

/// Both micro signs, both omegas, the typographic minus and full-width forms, in ASCII.
std::string in_ascii(std::string_view text) {
  static const std::map<std::string, std::string> spellings{
      {"\u00b5", "u"}, {"\u03bc", "u"}, {"\u03a9", "ohm"}, {"\u2126", "ohm"}, {"\u2212", "-"}};
  std::string plain(trimmed(without_full_width(text)));
  for (const auto& [sign, spelling] : spellings) {
    if (const auto at = plain.find(sign); at != std::string::npos) plain.replace(at, sign.size(), spelling);
  }
  return plain;
}

std::optional<WrittenQuantity> leading_number(std::string_view text) {
  const char* end = text.data() + text.size();
  double number = 0;
  const auto [rest, error] = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, number);
  if (error != std::errc{} || !std::isfinite(number)) return std::nullopt;
  return WrittenQuantity{number, std::string(trimmed({rest, end}))};
}

}  // namespace

double unit_size(std::string_view unit, Quantity quantity) {
  const std::string typed = in_ascii(unit);
  if (typed == "mHz" && quantity == Quantity::frequency) {
    throw std::invalid_argument("mHz is millihertz; write MHz for megahertz");
  }
  Units alike;
  std::vector<std::string> names;
  for (const Unit& known : all_units().at(quantity)) {
    if (known.name == typed) return known.size;
    if (lower_case(known.name) == lower_case(typed)) alike.push_back(known);
    names.push_back(known.name);
  }
  if (alike.size() == 1) return alike[0].size;
  if (alike.size() > 1) {
    throw std::invalid_argument(
        fmt::format("'{}' could be {} or {}; write one of them", typed, alike[0].name, alike[1].name));
  }
  if (names.empty())
    throw std::invalid_argument(
        fmt::format("takes a plain number, and has '{}' after it; write the value that this stands for",
                    printable(unit)));
  throw std::invalid_argument(
      fmt::format("unknown unit '{}'; use one of {}", printable(unit), fmt::join(names, ", ")));
}

std::optional<UnitMeaning> unit_named(std::string_view unit) {
  const std::string typed = in_ascii(unit);
  std::vector<UnitMeaning> alike;
  for (const auto& [kind, units] : all_units()) {
    for (const Unit& known : units) {
      if (known.name == typed) return UnitMeaning{kind, known.size};
      if (known.name.size() == typed.size() && lower_case(known.name) == lower_case(typed))
        alike.push_back({kind, known.size});
    }
  }
  return alike.size() == 1 && typed != "mHz" ? std::optional(alike[0]) : std::nullopt;
}

std::optional<WrittenQuantity> split_quantity(std::string_view text) {
  std::optional<WrittenQuantity> written = leading_number(in_ascii(text));
  if (!written || !written->unit.starts_with('/')) return written;
  const auto divisor = leading_number(trimmed(std::string_view(written->unit).substr(1)));
  if (!divisor || !unit_named(divisor->unit) || !std::isfinite(written->number / divisor->number))
    return written;
  return WrittenQuantity{written->number / divisor->number, divisor->unit};
}

std::optional<std::complex<double>> parse_complex(std::string_view text) {
  std::string plain = lower_case(in_ascii(text));
  std::erase_if(plain,
                [](char letter) { return std::string_view(" ()*").find(letter) != std::string_view::npos; });
  const auto real = leading_number(plain);
  if (!real || real->unit.size() < 3 || real->unit.find_first_of("+-") != 0) return std::nullopt;
  std::string rest = real->unit;
  const std::size_t mark = rest.find_first_of("ij");
  if (mark != 1 && mark != rest.size() - 1) return std::nullopt;
  const auto imaginary = leading_number(rest.erase(mark, 1));
  if (!imaginary || !imaginary->unit.empty()) return std::nullopt;
  return std::complex(real->number, imaginary->number);
}

std::optional<double> wavelength_in(std::string_view text) {
  const std::optional<WrittenQuantity> written = split_quantity(text);
  // A capital M is more likely mega than metres.
  const auto unit = written && written->unit != "M" ? unit_named(written->unit) : std::nullopt;
  if (!unit || unit->kind != Quantity::length) return std::nullopt;
  return written->number * unit->size;
}

double parse_quantity(std::string_view text, Quantity quantity, double bare_unit) {
  const auto failure = [&](const std::string& cause) {
    return std::invalid_argument(fmt::format("'{}' {}", printable(text), cause));
  };
  const std::optional<WrittenQuantity> written = split_quantity(text);
  if (!written) throw failure("is not a finite number, with or without a unit");
  const auto& [number, unit] = *written;
  if (unit.starts_with(',')) throw failure("has a decimal comma or a thousands separator; write 1.5 or 1500");
  if (unit.starts_with('-'))
    throw failure("is not one number; for a difference, put spaces round the minus sign");
  if (unit == "%" && quantity == Quantity::number)
    throw failure(fmt::format("is not a plain number; write {:.15g}", number / 100));
  if (const auto wavelength = quantity == Quantity::frequency ? wavelength_in(text) : std::nullopt) {
    if (!(*wavelength > 0)) throw failure("is a wavelength, and must be positive");
    return c0 / *wavelength;
  }
  return number * (unit.empty() ? bare_unit : unit_size(unit, quantity));
}

std::string with_prefix(double value, std::string_view unit) {
  static const std::vector<std::string> prefixes{"a", "f", "p", "n", "u", "m", "", "k", "M", "G", "T", "P"};
  const double thousands = std::floor(std::log10(std::abs(value) * 1.00005) / 3);
  if (!std::isfinite(thousands) || thousands < -6 || thousands > 5)
    return fmt::format("{:.4g} {}", value, unit);
  return fmt::format("{:.4g} {}{}", value / std::pow(1e3, thousands),
                     prefixes[static_cast<int>(thousands) + 6], unit);
}

std::string with_separators(long long count) {
  std::string digits = std::to_string(count);
  for (auto at = std::ssize(digits) - 3; at > 0; at -= 3) digits.insert(at, ",");
  return digits;
}

}  // namespace yeenest
