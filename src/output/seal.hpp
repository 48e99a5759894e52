#pragma once

#include <filesystem>

#include "decomposition/communicator.hpp"

/// A checkpoint ends in a seal: a mark, the format and a checksum of all that comes before. So damage is
/// found before any of it is parsed. Both functions are collective.
namespace yeenest {

constexpr std::int64_t checkpoint_format = 1;

/// Throws RunError.
void append_seal(const Communicator& ranks, const std::filesystem::path& path);

/// Throws InputError for a file that is damaged or too new.
void check_seal(const Communicator& ranks, const std::filesystem::path& path);

}  // namespace yeenest
