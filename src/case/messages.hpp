#pragma once

#include <string>
#include <vector>

#include "yeenest/case.hpp"

namespace yeenest {

using Warnings = std::vector<std::string>;

/// "file:line: key: text", with the line of the key or else of the nearest table around it.
std::string located(const Case& model, const std::string& key, const std::string& text);

/// Throws that message as an InputError.
[[noreturn]] void refuse(const Case& model, const std::string& key, const std::string& text);

/// In the case's length unit.
std::string show_length(const Case& model, double length);
std::string show_point(const Case& model, const Vec3& point);

constexpr char axis_name(int axis) { return static_cast<char>('x' + axis); }

}  // namespace yeenest
