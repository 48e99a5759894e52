#include "src/geometry/mesh_files/words.hpp"

#include <algorithm>

#include "src/base/text.hpp"
#include "src/base/text_file.hpp"

namespace yeenest {
namespace {

using namespace std::string_view_literals;

/// The bytes of the space that starts a text, or 0.
std::size_t leading_space(std::string_view text) {
  const auto first = static_cast<unsigned char>(text.front());
  if (first < 0x80) return first <= ' ' ? 1 : 0;
  for (const std::string_view space : {"\u00a0"sv, "\u202f"sv, "\ufeff"sv}) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

}  // namespace

std::optional<std::string_view> Lines::next() {
  if (rest_.empty()) return std::nullopt;
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
  ++number_;
  return line;
}

void skip_spaces(std::string_view& text) {
  while (!text.empty() && leading_space(text) > 0) text.remove_prefix(leading_space(text));
}

std::string_view take_word(std::string_view& text) {
  skip_spaces(text);
  std::size_t length = 0;
  while (length < text.size() && leading_space(text.substr(length)) == 0) ++length;
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

bool is_keyword(std::string_view word, std::string_view keyword) {
  return std::ranges::equal(word, keyword, {}, [](char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  });
}

std::string quoted_word(std::string_view word) { return "`" + printable(decode_text(printable(word))) + "`"; }

}  // namespace yeenest
