#pragma once

#include <toml++/toml.h>

#include <string>
#include <vector>

namespace yeenest {

struct Document {
  toml::table table;

  /// The dotted keys, as typed but for quotes, that the overrides made and the file did not have.
  std::vector<std::string> added_keys;
};

/// The TOML of a case with its overrides applied. Throws InputError.
Document parse_document(const std::string& text, const std::string& file,
                        const std::vector<std::string>& overrides);

}  // namespace yeenest
