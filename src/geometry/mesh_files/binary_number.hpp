#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

namespace yeenest {

enum class NumberKind { natural, integer, real };

/// The number that 1, 2, 4 or 8 bytes hold.
inline double binary_number(std::string_view bytes, NumberKind kind,
                            std::endian order = std::endian::little) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    bits =
        bits << 8U | static_cast<unsigned char>(bytes[order == std::endian::big ? i : bytes.size() - 1 - i]);
  if (kind == NumberKind::natural) return static_cast<double>(bits);
  if (kind == NumberKind::real)
    return bytes.size() == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                             : std::bit_cast<double>(bits);
  const std::size_t spare = 64 - 8 * bytes.size();
  return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
}

}  // namespace yeenest
