#include "src/output/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "src/base/text.hpp"

namespace yeenest {
namespace {

/// A file's name has 255 bytes, and the longest ending is like "~12.port12.frequency.1234567890.h5.partial".
std::string_view cut_to_fit(std::string_view stem) {
  while (stem.size() > 200) stem = first_characters(stem, character_count(stem) - 1);
  return stem;
}

}  // namespace

std::string path_part(const std::string& name) {
  std::string part;
  for (const char letter : name) {
    const bool is_special =
        letter == '/' || letter == '%' || letter == ':' || (letter == '.' && part.empty());
    part += is_special ? fmt::format("%{:02X}", static_cast<int>(letter)) : std::string(1, letter);
  }
  return part;
}

std::vector<std::string> series_stems(const std::vector<std::string>& names, const std::vector<int>& ports,
                                      int port) {
  const auto in_pass = [&](const std::string& stem, int driven) {
    return driven == 0 || driven == ports.front() ? stem : fmt::format("{}.port{}", stem, driven);
  };
  std::set<std::u32string> taken;
  const auto claim = [&](const std::string& stem) {
    if (std::ranges::any_of(ports,
                            [&](int driven) { return taken.contains(without_case(in_pass(stem, driven))); }))
      return false;
    for (const int driven : ports) taken.insert(without_case(in_pass(stem, driven)));
    return true;
  };
  std::vector<std::string> stems;
  std::vector<std::size_t> displaced;
  for (const std::string& name : names) {
    if (!claim(stems.emplace_back(cut_to_fit(path_part(name))))) displaced.push_back(stems.size() - 1);
  }
  for (const std::size_t index : displaced) {
    const std::string wanted = stems[index];
    for (int number = 2; !claim(stems[index]); ++number) stems[index] = fmt::format("{}~{}", wanted, number);
  }
  for (std::string& stem : stems) stem = in_pass(stem, port);
  return stems;
}

}  // namespace yeenest
