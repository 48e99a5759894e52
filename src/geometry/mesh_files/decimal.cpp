#include "src/geometry/mesh_files/decimal.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "src/geometry/mesh_files/words.hpp"

namespace yeenest {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool take_any(std::string_view& text, std::string_view letters) {
  if (text.empty() || letters.find(text.front()) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

/// Whether it is a minus.
bool take_sign(std::string_view& text) {
  constexpr std::string_view typeset_minus = "\u2212";
  if (!text.starts_with(typeset_minus)) return !take_any(text, "+") && take_any(text, "-");
  text.remove_prefix(typeset_minus.size());
  return true;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, std::ranges::find_if_not(text, is_digit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

int take_exponent(std::string_view& text) {
  std::string_view rest = text;
  if (!take_any(rest, "eEdD")) return 0;
  const bool is_negative = take_sign(rest);
  const std::string_view digits = take_digits(rest);
  if (digits.empty()) return 0;
  text = rest;
  int size = 0;
  for (const char digit : digits) size = std::min(10 * size + (digit - '0'), 1'000'000);
  return is_negative ? -size : size;
}

}  // namespace

double Decimal::value() const {
  std::string text(whole);
  text.append(".").append(fraction);
  if (exponent != 0) text.append("e").append(std::to_string(exponent));
  double size = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), size).ec == std::errc::result_out_of_range) {
    const auto first_digit = static_cast<std::ptrdiff_t>(text.find_first_not_of("0."));
    size = std::ssize(whole) - first_digit + exponent > 0 ? HUGE_VAL : 0;
  }
  return is_negative ? -size : size;
}

std::optional<Decimal> take_decimal(std::string_view& text) {
  std::string_view rest = text;
  skip_spaces(rest);
  Decimal number{take_sign(rest), take_digits(rest)};
  if (number.whole.empty() && (starts_with_keyword(rest, "nan") || starts_with_keyword(rest, "inf"))) {
    number.whole = take_word(rest).substr(0, 3);
  } else {
    const bool has_decimal_comma = rest.size() > 1 && rest[0] == ',' && is_digit(rest[1]);
    if (take_any(rest, has_decimal_comma ? "," : ".")) number.fraction = take_digits(rest);
    if (number.whole.empty() && number.fraction.empty()) return std::nullopt;
    number.exponent = take_exponent(rest);
    take_any(rest, ",;");
  }
  text = rest;
  return number;
}

}  // namespace yeenest
