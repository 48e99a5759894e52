#pragma once

#include <cstdint>

namespace yeenest {

/// One round of SplitMix64: each bit of the result depends on all bits of the word.
constexpr std::uint64_t scrambled(std::uint64_t word) {
  word += 0x9e3779b97f4a7c15U;
  word = (word ^ (word >> 30U)) * 0xbf58476d1ce4e5b9U;
  word = (word ^ (word >> 27U)) * 0x94d049bb133111ebU;
  return word ^ (word >> 31U);
}

}  // namespace yeenest
