#pragma once

#include <array>
#include <string>
#include <vector>

namespace yeenest {

/// Reads two columns, of time and value. Rows of text may stand above them, and a header may give
/// the unit of time, as in "time (ns)", or put the time second. `file` names it in messages. Throws
/// InputError.
std::vector<std::array<double, 2>> parse_samples(const std::string& text, const std::string& file);

}  // namespace yeenest
