#include "src/scheme/storage/strand_set.hpp"

#include <algorithm>

namespace yeenest {
namespace {

/// Calls work(length), with a constant for the usual ratios, so that the loop along a strand unrolls.
template <class Work>
void with_length(int length, Work work) {
  const bool is_usual = [&]<int... Usual>(std::integer_sequence<int, Usual...>) {
    return ((length == Usual && (work(std::integral_constant<int, Usual>()), true)) || ...);
  }(std::integer_sequence<int, 1, 2, 3, 4, 5>());
  if (!is_usual) work(length);
}

}  // namespace

void StrandSet::add(std::size_t offset, std::ptrdiff_t stride, int length, std::ptrdiff_t reach) {
  const std::size_t strand = size_++;
  const auto start = static_cast<std::ptrdiff_t>(offset);
  if (!runs_.empty() && runs_.back().length == length && runs_.back().stride == stride &&
      start > runs_.back().offset && start - runs_.back().offset < reach) {
    Run& run = runs_.back();
    if (run.count == 1) run.step = start - run.offset;
    if (start == run.offset + run.count * run.step) {
      ++run.count;
      return;
    }
  }
  runs_.push_back({start, stride, 0, strand, length, 1});
}

void StrandSet::order_for_gathering() { std::ranges::stable_sort(runs_, {}, &Run::last_offset); }
void StrandSet::order_for_scattering() { std::ranges::stable_sort(runs_, {}, &Run::offset); }

template <class Place>
std::span<const StrandSet::Run> StrandSet::runs_in(const Offsets& stretch, Place place) const {
  return {std::ranges::lower_bound(runs_, stretch.first, {}, place),
          std::ranges::lower_bound(runs_, stretch.end, {}, place)};
}

void StrandSet::gather(const RealArray& fields, double* sums, const Offsets& stretch) const {
  fields.visit([&](const auto* data) {
    for (const Run run : runs_in(stretch, &Run::last_offset)) {
      const auto* const first = data + run.offset;
      double* const out = sums + run.first_strand;
      with_length(run.length, [=](auto length) {
        const auto sum_from = [=](const auto* edge) {
          double sum = edge[0];
          for (int e = 1; e < length; ++e) sum += edge[e * run.stride];
          return sum;
        };
        if (run.step == 1) {
          for (int s = 0; s < run.count; ++s) out[s] = sum_from(first + s);
        } else {
          for (int s = 0; s < run.count; ++s) out[s] = sum_from(first + s * run.step);
        }
      });
    }
  });
}

void StrandSet::scatter(const double* values, RealArray& fields, const Offsets& stretch) const {
  fields.visit([&]<class Real>(Real* data) {
    for (const Run run : runs_in(stretch, &Run::offset)) {
      Real* const first = data + run.offset;
      const double* const in = values + run.first_strand;
      with_length(run.length, [=](auto length) {
        if (run.step == 1) {
          for (int e = 0; e < length; ++e) {
            for (int s = 0; s < run.count; ++s) first[e * run.stride + s] = static_cast<Real>(in[s]);
          }
          return;
        }
        for (int s = 0; s < run.count; ++s) {
          const auto value = static_cast<Real>(in[s]);
          for (int e = 0; e < length; ++e) first[s * run.step + e * run.stride] = value;
        }
      });
    }
  });
}

}  // namespace yeenest
