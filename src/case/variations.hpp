#pragma once

#include <string>
#include <vector>

namespace yeenest {

/// A key and the values that it takes in a sweep.
struct Variation {
  std::string key;
  std::vector<std::string> values;
};

/// From "KEY=A,B,C" or "KEY=START:STOP:POINTS". Throws InputError.
Variation parse_variation(const std::string& text);

/// One value of each variation, in all combinations, with the last running fastest. Throws InputError.
std::vector<std::vector<std::string>> combinations_of(const std::vector<Variation>& variations);

}  // namespace yeenest
