#pragma once

#include <stdexcept>
#include <string>

namespace yeenest {

/// A line of a text, from 1, or a byte of a binary file, from 0.
struct FilePlace {
  const char* unit = "line";
  std::size_t number = 0;

  std::string text() const { return std::string(unit) + " " + std::to_string(number); }
};

/// Says what is wrong with a mesh file; its name is added later.
using Flaw = std::invalid_argument;

inline Flaw damaged(const FilePlace& place, const std::string& cause) {
  return Flaw("is damaged at " + place.text() + ": " + cause);
}

inline Flaw cut_off(const FilePlace& place, const std::string& cause) {
  return Flaw("is cut off at " + place.text() + ": " + cause);
}

}  // namespace yeenest
