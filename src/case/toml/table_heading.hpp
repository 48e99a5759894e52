#pragma once

#include <optional>
#include <string>

namespace yeenest {

/// What stands above a column of a table.
struct Heading {
  std::string text;  ///< as typed
  std::string name;  ///< in lower case, with _ for each space; empty if no formula could name it
  std::string unit;  ///< from "x (mm)", "x [mm]", "x/mm" or "x, mm"
  bool has_bracketless_unit = false;

  explicit Heading(std::string cell);

  /// Of `x`, `y` or `z`.
  std::optional<int> axis() const;

  /// Of a name with a unit in it, such as `z_mm`.
  struct Position {
    int axis;
    std::string unit;
  };
  std::optional<Position> position_in_name() const;
};

}  // namespace yeenest
