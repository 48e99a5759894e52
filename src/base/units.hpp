#pragma once

#include <complex>
#include <optional>
#include <string>
#include <string_view>

namespace yeenest {

enum class Quantity {
  number,
  length,
  time,
  frequency,
  angle,
  conductivity,
  resistance,
  inductance,
  capacitance,
  level,
  amplitude
};

/// The size of a unit in SI; angles are in degrees. Throws std::invalid_argument with the remedy.
double unit_size(std::string_view unit, Quantity quantity);

struct UnitMeaning {
  Quantity kind;
  double size;
};

/// For a unit whose kind no key gives. None if it is unknown, or could be two.
std::optional<UnitMeaning> unit_named(std::string_view unit);

struct WrittenQuantity {
  double number;
  std::string unit;  ///< whatever follows the number
};

/// None unless the text starts with a finite number. Before a unit that may be a fraction, as in "1/16 in".
std::optional<WrittenQuantity> split_quantity(std::string_view text);

/// From "4.4-0.088j", "4.4 - j0.088" and the like; none for other text.
std::optional<std::complex<double>> parse_complex(std::string_view text);

/// In metres, if the text is a number with a unit of length.
std::optional<double> wavelength_in(std::string_view text);

/// Reads "10 GHz" or "35um". A number with no unit counts `bare_unit`s, and a frequency may be given by its
/// wavelength in vacuum. Throws std::invalid_argument.
double parse_quantity(std::string_view text, Quantity quantity, double bare_unit = 1);

/// "136.2 fs" for (1.362e-13, "s").
std::string with_prefix(double value, std::string_view unit);

/// "1,323,672".
std::string with_separators(long long count);

}  // namespace yeenest
