#pragma once

#include <optional>
#include <string>
#include <vector>

namespace yeenest {

/// A text of the form KEY=VALUE, as in `material."FR 4.5".permittivity=3`.
struct Assignment {
  std::string key;                 ///< as typed
  std::vector<std::string> parts;  ///< of the key, split at dots outside quotes, and without the quotes
  std::string value;
};

/// None if there is no key, or no "=" outside its quotes.
std::optional<Assignment> split_assignment(const std::string& text);

}  // namespace yeenest
