#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// The checks that many parts of a case need. Each throws InputError.
struct Validator {
  const Case& model;
  Box domain;

  void require(bool holds, const std::string& key, const char* text) const;
  void check_ordered(const Box& box, const std::string& key) const;
  void check_inside(const Box& box, const std::string& key) const;
  void check_axis_number(int axis, const std::string& key) const;

  /// Ordered, and inside the grid.
  void check_box(const Box& box, const std::string& key) const;

  /// One or more, all positive.
  void check_band(const std::vector<double>& frequencies, const std::string& owner) const;
};

/// Returns the root grid's box, which the others need.
Box validate_grids(const Case& model);
void validate_objects(const Validator& rules);
void validate_drives(const Validator& rules);
void validate_monitors(const Validator& rules);

}  // namespace yeenest
