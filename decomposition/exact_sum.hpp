#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace yeenest {

/// A sum of doubles that does not depend on their order, and so not on the rank count. Each term goes,
/// unrounded, into an integer bin for its range of exponents. Holds 4e12 terms.
class ExactSum {
 public:
  void add(double term) {
    const auto bits = std::bit_cast<std::uint64_t>(term);
    const auto exponent = static_cast<unsigned>(bits >> 52U) & 0x7ffU;
    if (exponent == 0) return;  // zero or denormal
    if (exponent == 0x7ffU) {
      ++non_finite_;
      return;
    }
    const auto mantissa = static_cast<std::int64_t>((bits & (hidden_bit - 1)) | hidden_bit);
    bins_[exponent / bin_width] +=
        Wide{term < 0 ? -mantissa : mantissa} * (std::int64_t{1} << (exponent % bin_width));
  }

  void add(const ExactSum& other) {
    for (std::size_t bin = 0; bin < bins_.size(); ++bin) bins_[bin] += other.bins_[bin];
    non_finite_ += other.non_finite_;
  }

  /// Appends the few bins that are in use to a list of words.
  void pack(std::vector<int>& words) const {
    for (std::size_t bin = 0; bin < bins_.size(); ++bin) {
      if (bins_[bin] == 0) continue;
      words.push_back(static_cast<int>(bin));
      for (const int word : std::bit_cast<Words>(bins_[bin])) words.push_back(word);
    }
    words.push_back(non_finite_ == 0 ? -1 : -2);
  }

  /// Adds the sum at the front of such a list, and drops it from there.
  void add_packed(std::span<const int>& words) {
    for (; words[0] >= 0; words = words.subspan(5))
      bins_[words[0]] += std::bit_cast<Wide>(Words{words[1], words[2], words[3], words[4]});
    non_finite_ += words[0] == -2 ? 1 : 0;
    words = words.subspan(1);
  }

  double value() const {
    if (non_finite_ != 0) return std::numeric_limits<double>::quiet_NaN();
    long double total = 0;
    for (std::size_t bin = bins_.size(); bin-- > 0;) {
      if (bins_[bin] == 0) continue;
      total += std::ldexp(static_cast<long double>(bins_[bin]), static_cast<int>(bin * bin_width) - 1075);
    }
    return static_cast<double>(total);
  }

 private:
  using Wide = __int128_t;
  using Words = std::array<int, 4>;
  static constexpr unsigned bin_width = 32;
  static constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52U;

  std::array<Wide, 2048 / bin_width> bins_{};
  std::int64_t non_finite_ = 0;
};

}  // namespace yeenest
