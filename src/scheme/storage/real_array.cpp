#include "src/scheme/storage/real_array.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <new>

namespace yeenest {

RealArray RealArray::untouched(Precision precision, std::size_t size) {
  RealArray array;
  array.precision_ = precision;
  array.size_ = size;
  // The kernel strides through many pages at once, and huge ones spare it the TLB misses.
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  const std::size_t alignment = array.bytes() >= 2 * huge_page ? huge_page : chunk_bytes;
  const std::size_t reserved = (array.bytes() / alignment + 1) * alignment;
  std::size_t room = reserved + alignment;
  array.memory_.reset(std::calloc(room, 1));
  array.data_ = array.memory_.get();
  if (array.data_ == nullptr) throw std::bad_alloc();
  std::align(alignment, reserved, array.data_, room);
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) madvise(array.data_, reserved, MADV_HUGEPAGE);
#endif
  return array;
}

void RealArray::clear() { std::memset(data_, 0, bytes()); }

RealArray::RealArray(Precision precision, std::size_t size) : RealArray(untouched(precision, size)) {
  clear();
}

RealArray::RealArray(Precision precision, const std::vector<double>& values)
    : RealArray(precision, values.size()) {
  visit([&]<class Real>(Real* out) {
    std::ranges::transform(values, out, [](double value) { return static_cast<Real>(value); });
  });
}

void RealArray::copy_from(const RealArray& other, std::size_t first, std::size_t count) {
  visit([&]<class Real>(Real* values) { std::copy_n(other.data<Real>() + first, count, values + first); });
}

}  // namespace yeenest
