#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace yeenest {

std::string lower_case(std::string_view text);

// Text is UTF-8, and a character is a code point.
std::size_t character_count(std::string_view text);
std::string_view first_characters(std::string_view text, std::size_t count);

/// Equal for names that differ only in the case of Latin, Greek, Cyrillic or Armenian letters.
std::u32string without_case(std::string_view text);

/// With ASCII for the full-width letters, digits, signs and space of East Asian keyboards.
std::string without_full_width(std::string_view text);

/// Without spaces, tabs and no-break spaces at its ends.
std::string_view trimmed(std::string_view text);

/// A key or keyword as it is compared: trimmed, and in lower case.
inline std::string keyword(std::string_view text) { return lower_case(trimmed(text)); }

/// The candidate that takes the fewest edits to reach, whatever the letter case; none if it is no likely
/// slip.
std::optional<std::string> nearest_word(std::string_view word, const std::vector<std::string>& candidates);

/// Ends a sentence: with "; did you mean `nearest`?" if a candidate is near, and otherwise with a full stop.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates, char quote);

/// With control characters made spaces and cut after 200 characters, for one line of a message or a comment.
std::string printable(std::string_view text);

}  // namespace yeenest
