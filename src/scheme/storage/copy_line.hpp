#pragma once

#include <cstddef>
#include <cstring>

namespace yeenest {

/// A row's deep ghosts are too few to repay a call of memcpy. Moves of a fixed size overlap instead.
template <class Real>
[[gnu::always_inline]] inline void copy_line(Real* to, const Real* from, int count) {
  constexpr int move = 16 / sizeof(Real);
  const auto move_at = [=](int at) { std::memcpy(to + at, from + at, move * sizeof(Real)); };
  if (count < move || count > 4 * move) return static_cast<void>(std::memcpy(to, from, count * sizeof(Real)));
  move_at(0);
  move_at(count - move);
  if (count <= 2 * move) return;
  move_at(move);
  move_at(count - 2 * move);
}

}  // namespace yeenest
