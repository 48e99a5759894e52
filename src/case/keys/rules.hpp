#pragma once

#include <optional>

#include "src/case/toml/mistakes.hpp"

namespace yeenest {

/// What the check of one key or table needs. These checks need no mesh, and hold for cases from a file and
/// from a program alike. Each throws InputError.
struct Rules {
  const Case& model;
  Mistakes& mistakes;
  std::string key;

  Rules at(const std::string& name) const { return {model, mistakes, joined_key(key, name)}; }

  [[noreturn]] void refuse(const std::string& text, Code code = Code{"out_of_range"}) const {
    yeenest::refuse(model, code, key, text);
  }
  /// Adds the value, as a file would have it.
  [[noreturn]] void refuse_value(const char* text, const std::string& value,
                                 Code code = Code{"out_of_range"}) const;
  void require(bool holds, const char* text, Code code = Code{"out_of_range"}) const {
    if (!holds) refuse(text, code);
  }

  /// Reaches every report and summary of the case. A key gives each code once.
  void warn(const std::string& text, Code code) const { mistakes.warn_once(code, key, text); }

  /// Whether another part of the case, such as "port", can be relied on.
  bool knows(const std::string& other) const { return mistakes.is_sound(other); }

  /// One line, of 1 to `most` characters.
  void require_name(const std::string& name, std::size_t most) const;

  /// Of the `min` and `max` of this table.
  void require_ordered(const Box& box) const;

  /// Wholly, or in part. Both pass if the grid is not known.
  void require_in_grid(const Box& box) const;
  void require_on_grid(const Box& box) const;
};

}  // namespace yeenest
