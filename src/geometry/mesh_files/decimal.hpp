#pragma once

#include <optional>
#include <string_view>

namespace yeenest {

/// A number as a mesh file spells it.
struct Decimal {
  bool is_negative = false;
  std::string_view whole;     ///< digits, or the word for a number that is not finite
  std::string_view fraction;  ///< digits
  int exponent = 0;

  /// The nearest double.
  double value() const;
};

/// Takes a number from the front of a text, after any spaces, with a comma or semicolon that follows it.
/// It may have a decimal comma, and Fortran's D before its exponent. Without a number, the text stays.
std::optional<Decimal> take_decimal(std::string_view& text);

}  // namespace yeenest
