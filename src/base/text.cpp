#include "src/base/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <optional>

namespace yeenest {
namespace {

using namespace std::string_view_literals;

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80U; }

/// Not by the locale, so that all ranks and machines agree.
char32_t small_letter(char32_t letter) {
  struct Capitals {
    char32_t first, last;
    int to_small;  // 1 where capitals and small letters alternate
  };
  static constexpr std::array<Capitals, 27> alphabets{
      {{'A', 'Z', 32},      {0xc0, 0xd6, 32},   {0xd8, 0xde, 32},     {0x100, 0x12e, 1},  {0x132, 0x136, 1},
       {0x139, 0x147, 1},   {0x14a, 0x176, 1},  {0x178, 0x178, -121}, {0x179, 0x17d, 1},  {0x1a0, 0x1a4, 1},
       {0x1af, 0x1af, 1},   {0x1cd, 0x1db, 1},  {0x1f8, 0x21e, 1},    {0x386, 0x386, 38}, {0x388, 0x38a, 37},
       {0x38c, 0x38c, 64},  {0x38e, 0x38f, 63}, {0x391, 0x3ab, 32},   {0x3c2, 0x3c2, 1},  {0x400, 0x40f, 80},
       {0x410, 0x42f, 32},  {0x460, 0x480, 1},  {0x48a, 0x4be, 1},    {0x4d0, 0x52e, 1},  {0x531, 0x556, 48},
       {0x1e00, 0x1e94, 1}, {0x1ea0, 0x1efe, 1}}};
  for (const auto& [first, last, to_small] : alphabets) {
    if (letter >= first && letter <= last && (to_small != 1 || (letter - first) % 2 == 0))
      return letter + to_small;
  }
  return letter;
}

std::size_t edit_distance(std::u32string_view a, std::u32string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char32_t letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 0; j < b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j] ? 0 : 1);
      diagonal = row[j + 1];
      row[j + 1] = std::min({replaced, row[j] + 1, diagonal + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::size_t character_count(std::string_view text) {
  return text.size() - std::ranges::count_if(text, continues_character);
}

std::string_view first_characters(std::string_view text, std::size_t count) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!continues_character(text[at]) && count-- == 0) return text.substr(0, at);
  }
  return text;
}

std::u32string without_case(std::string_view text) {
  std::u32string letters;
  for (const char byte : text) {
    const auto bits = static_cast<unsigned char>(byte);
    if (continues_character(byte) && !letters.empty()) {
      letters.back() = letters.back() << 6U | (bits & 0x3fU);
    } else {
      letters += static_cast<char32_t>(bits & 0x7fU >> std::countl_one(bits));
    }
  }
  std::ranges::transform(letters, letters.begin(), small_letter);
  return letters;
}

std::string without_full_width(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::string_view character = first_characters(text, 1);
    text.remove_prefix(character.size());
    if (character == "\u3000") {
      plain += ' ';
    } else if (character.size() == 3 && character >= "\uff01" && character <= "\uff5e") {
      plain += static_cast<char>(without_case(character).front() - U'\uff01' + '!');
    } else {
      plain += character;
    }
  }
  return plain;
}

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" "sv, "\t"sv, "\u00a0"sv, "\u202f"sv}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::optional<std::string> nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  const std::u32string typed = without_case(first_characters(word, 100));
  const auto edits = [&](const std::string& candidate) {
    const std::u32string known = without_case(candidate);
    const bool is_part =
        std::min(typed.size(), known.size()) >= 3 && (known.starts_with(typed) || typed.starts_with(known));
    return std::min(edit_distance(typed, known), is_part ? 2 : SIZE_MAX);
  };
  const auto nearest = std::ranges::min_element(candidates, {}, edits);
  if (nearest == candidates.end() || edits(*nearest) > std::max<std::size_t>(2, typed.size() / 3) ||
      edits(*nearest) >= typed.size())
    return std::nullopt;
  return *nearest;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates, char quote) {
  const auto nearest = nearest_word(word, candidates);
  return nearest ? std::string("; did you mean ") + quote + printable(*nearest) + quote + "?" : ".";
}

std::string printable(std::string_view text) {
  std::string line(first_characters(text, 200));
  std::ranges::replace_if(
      line, [](unsigned char letter) { return letter < ' ' || letter == 0x7f; }, ' ');
  return line.size() < text.size() ? line + "..." : line;
}

}  // namespace yeenest
