#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "src/scheme/storage/real_array.hpp"

namespace yeenest {

/// A stretch of a rank's fields.
struct Offsets {
  std::ptrdiff_t first = 0;
  std::ptrdiff_t end = PTRDIFF_MAX;
};

/// Lines of edges in a rank's fields that each stand for one value. Neighbours in memory are merged into
/// runs, which the compiler vectorises.
///
/// A sweep through the fields can take the runs in stretches, while it has them in cache. It sets a run
/// before it comes to the first edge, and sums it when it has passed the last.
class StrandSet {
 public:
  /// No run is made longer than `reach` in the fields.
  void add(std::size_t offset, std::ptrdiff_t stride, int length, std::ptrdiff_t reach = PTRDIFF_MAX);
  std::size_t size() const { return size_; }

  /// After the last strand, so that gather() or scatter() can take stretches.
  void order_for_gathering();
  void order_for_scattering();

  /// sums[s] is the sum along strand s, in the order of its edges. For the runs that end in a stretch.
  void gather(const RealArray& fields, double* sums, const Offsets& stretch = {}) const;

  /// Sets each edge of strand s to values[s]. For the runs that start in a stretch.
  void scatter(const double* values, RealArray& fields, const Offsets& stretch = {}) const;

 private:
  struct Run {
    std::ptrdiff_t offset = 0;
    std::ptrdiff_t stride = 0;  // between the edges of a strand
    std::ptrdiff_t step = 0;    // between strands, and not negative
    std::size_t first_strand = 0;
    int length = 0;
    int count = 0;

    std::ptrdiff_t last_offset() const { return offset + (length - 1) * stride + (count - 1) * step; }
  };

  template <class Place>
  std::span<const Run> runs_in(const Offsets& stretch, Place place) const;

  std::vector<Run> runs_;
  std::size_t size_ = 0;
};

}  // namespace yeenest
