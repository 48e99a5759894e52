#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace yeenest {

/// Throws InputError.
std::string read_file(const std::filesystem::path& file, std::size_t most_bytes);

/// A text file as UTF-8 with "\n" line ends. Throws InputError.
std::string read_text_file(const std::filesystem::path& file);

/// From UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or from Windows-1252.
std::string decode_text(std::string bytes);

std::string lower_case(std::string_view text);

/// Without spaces, tabs and no-break spaces at its ends.
std::string_view trimmed(std::string_view text);

/// The candidate that takes the fewest edits to reach, whatever the letter case.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

/// With control characters made spaces and a long tail cut, for one line of a message or a comment.
std::string printable(std::string_view text);

}  // namespace yeenest
