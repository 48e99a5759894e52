#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <vector>

#include "yeenest/case.hpp"

namespace yeenest {

/// Rows are padded and aligned to the widest vector that the kernel uses.
constexpr int chunk_bytes = 64;

constexpr int value_bytes(Precision precision) { return precision == Precision::float32 ? 4 : 8; }
constexpr int chunk_values(Precision precision) { return chunk_bytes / value_bytes(precision); }

/// An aligned array of float or double, chosen at run time, that starts as zeros.
class RealArray {
 public:
  RealArray() = default;
  RealArray(Precision precision, std::size_t size);
  RealArray(Precision precision, const std::vector<double>& values);

  /// A large one takes no memory until it is first written, as by clear().
  static RealArray untouched(Precision precision, std::size_t size);
  void clear();

  Precision precision() const { return precision_; }
  std::size_t size() const { return size_; }
  std::size_t bytes() const { return size_ * value_bytes(precision_); }

  template <class Real>
  Real* data() const {
    return static_cast<Real*>(data_);
  }

  /// Calls `work` with a pointer of the right type.
  template <class Work>
  decltype(auto) visit(Work&& work) const {
    return precision_ == Precision::float32 ? work(data<float>()) : work(data<double>());
  }

  double operator[](std::size_t index) const {
    return precision_ == Precision::float32 ? data<float>()[index] : data<double>()[index];
  }

  void set(std::size_t index, double value) {
    visit([&]<class Real>(Real* values) { values[index] = static_cast<Real>(value); });
  }

  void copy_from(const RealArray& other, std::size_t first, std::size_t count);

 private:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  Precision precision_ = Precision::float32;
  std::size_t size_ = 0;
  std::unique_ptr<void, Free> memory_;
  void* data_ = nullptr;  // aligned, within it
};

}  // namespace yeenest
