#pragma once

#include <toml++/toml.h>

#include <string>
#include <vector>

namespace yeenest {

/// The TOML of a case with its overrides applied. Throws InputError.
toml::table parse_document(const std::string& text, const std::string& file,
                           const std::vector<std::string>& overrides);

}  // namespace yeenest
