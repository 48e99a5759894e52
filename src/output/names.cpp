#include "src/output/names.hpp"

#include <fmt/format.h>

namespace yeenest {

std::string path_part(const std::string& name) {
  std::string part;
  for (const char letter : name) {
    const bool is_special =
        letter == '/' || letter == '%' || letter == ':' || (letter == '.' && part.empty());
    part += is_special ? fmt::format("%{:02X}", static_cast<int>(letter)) : std::string(1, letter);
  }
  return part;
}

}  // namespace yeenest
