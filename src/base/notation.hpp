#pragma once

#include <string>
#include <vector>

#include "yeenest/case.hpp"

/// How lengths, points, walls and axes are written, in case files and in messages.
namespace yeenest {

/// In the case's length unit.
std::string show_length(const Case& model, double length);
std::string show_point(const Case& model, const Vec3& point);

/// With all its digits but those that converting units may have changed, so that it differs from a limit.
std::string show_exact_length(const Case& model, double length);

/// In the order of Wall.
inline constexpr std::array wall_names{"pec", "pmc", "pml", "periodic"};

constexpr char axis_name(int axis) { return static_cast<char>('x' + axis); }
inline std::optional<int> axis_named(const std::string& name) {
  const std::size_t axis = std::string_view("xyz").find(name);
  return name.size() == 1 && axis != std::string_view::npos ? std::optional<int>(axis) : std::nullopt;
}

inline std::string component_name(Field field, int axis) {
  return {field == Field::electric ? 'E' : 'H', axis_name(axis)};
}

}  // namespace yeenest
