#pragma once

#include <string>

namespace yeenest {

/// What a column of a table of measured materials holds.
struct MaterialColumn {
  enum class Kind { wavelength, frequency, n, k, real, imaginary, tangent, other };

  /// From a heading such as "Wavelength (nm)", "freq_GHz", "k" or "Im(eps)". Throws std::invalid_argument if
  /// its unit does not fit.
  explicit MaterialColumn(const std::string& heading);

  /// Whether it says where a row was measured.
  bool is_abscissa() const { return kind == Kind::wavelength || kind == Kind::frequency; }

  /// Takes a unit that stands apart from the heading. Throws std::invalid_argument.
  void set_unit(const std::string& unit);

  std::string heading;
  Kind kind = Kind::other;
  double unit_size = 0;     ///< of an abscissa, in metres or hertz; 0 while it is not known
  bool is_negated = false;  ///< the heading is as "-Im(eps)"
};

}  // namespace yeenest
