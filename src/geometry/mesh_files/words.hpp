#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "src/geometry/mesh_files/flaw.hpp"

/// Lines and words of a mesh file's text. Each `take_` removes what it returns from the front of a text.
namespace yeenest {

/// The lines of a text, with their numbers.
class Lines {
 public:
  explicit Lines(std::string_view text) : rest_(text) {}

  std::optional<std::string_view> next();

  /// Of the line that was last returned.
  FilePlace place() const { return {"line", number_}; }
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

/// Control characters count as spaces, as do no-break spaces and the byte-order marks of joined files.
void skip_spaces(std::string_view& text);

/// Empty at the end of the text.
std::string_view take_word(std::string_view& text);
inline std::string_view first_word(std::string_view text) { return take_word(text); }

/// Whether a word is `keyword`, in any letter case.
bool is_keyword(std::string_view word, std::string_view keyword);
inline bool starts_with_keyword(std::string_view word, std::string_view keyword) {
  return is_keyword(word.substr(0, keyword.size()), keyword);
}

/// In backquotes, for a message. Bytes that are not UTF-8 are made so.
std::string quoted_word(std::string_view word);

}  // namespace yeenest
