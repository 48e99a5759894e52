#include "src/case/toml/dotted_key.hpp"

#include "src/base/text.hpp"

namespace yeenest {
namespace {

/// Where the quotes end that hold the whole part from `start`. Other quotes are letters of a name.
std::size_t closing_quote(const std::string& text, std::size_t start) {
  if (text[start] != '"' && text[start] != '\'') return std::string::npos;
  const std::size_t close = text.find(text[start], start + 1);
  if (close == std::string::npos) return close;
  const std::size_t next = text.find_first_not_of(' ', close + 1);
  return next != std::string::npos && next == text.find_first_of(".=", close) ? close : std::string::npos;
}

}  // namespace

std::optional<Assignment> split_assignment(const std::string& text) {
  const std::string whole(trimmed(text));
  std::vector<std::string> parts;
  for (std::size_t start = 0;;) {
    const std::size_t close = closing_quote(whole, start);
    const bool is_quoted = close != std::string::npos;
    const std::size_t end = whole.find_first_of(".=", is_quoted ? close : start);
    if (end == std::string::npos) return std::nullopt;
    parts.push_back(is_quoted ? whole.substr(start + 1, close - start - 1)
                              : whole.substr(start, end - start));
    start = end + 1;
    if (whole[end] == '.') continue;
    if (end == 0) return std::nullopt;
    if (!is_quoted) parts.back() = std::string(trimmed(parts.back()));
    return Assignment{std::string(trimmed(whole.substr(0, end))), parts,
                      std::string(trimmed(whole.substr(start)))};
  }
}

}  // namespace yeenest
