#include "src/scheme/kernel/update.hpp"

#include "src/scheme/storage/row_ends.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/scheme/kernel/update.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace yeenest::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Asks for the rows that come next, a little with each chunk. The processor's own prefetcher loses track
/// among the many streams of a row.
struct Lookahead {
  static constexpr std::ptrdiff_t line = 64;

  const char* next = nullptr;
  std::ptrdiff_t bytes_per_vector = 0;

  HWY_INLINE void fetch() {
    __builtin_prefetch(next);
    if (bytes_per_vector > line) {
      __builtin_prefetch(next + line);
      __builtin_prefetch(next + 2 * line);
    }
    next += bytes_per_vector;
  }
};

/// Advances one field:
///
///     H' = H - curl_factor curl E       with forward differences
///     E' = keep E + curl_factor curl H  with backward differences
///
/// Every sample takes the same expression whichever lane, row axis or rank it falls to.
template <class Real, Field Updated>
class FieldUpdate {
 public:
  FieldUpdate(const UpdateData& data, Lookahead& lookahead)
      : block_(data.block),
        rules_(data.coefficients[Updated]),
        psi_(data.psi[static_cast<int>(Updated)]),
        fields_(data.fields.data<Real>() + block_.origin),
        lines_(data.coefficients.lines.data<Real>()),
        zero_row_(data.coefficients.zero_row.data<Real>()),
        rows_per_plane_(block_.rows_per_plane()),
        planes_(block_.planes()),
        has_many_rules_(data.coefficients.lines.bytes() > cached_lines_bytes),
        lookahead_(lookahead) {}

  /// Splits rows [first_row, end_row) of plane k into rectangles with one rule and one kind of absorber.
  HWY_INLINE void operator()(int first_row, int end_row, int k) const {
    static constexpr auto kernels = []<unsigned... Absorbing>(std::integer_sequence<unsigned, Absorbing...>) {
      return std::array{&FieldUpdate::update<Absorbing>...};
    }(std::make_integer_sequence<unsigned, 8>{});
    const std::uint32_t* rule_of = &rules_.rule_of_row[k * rows_per_plane_];
    const auto absorbs = [&](int axis, int index)
                             HWY_ATTR { return rules_.axis[axis].layer[index] >= 0 ? 1U << axis : 0U; };
    for (int first = first_row, end = first; first < end_row; first = end) {
      while (end < end_row && rule_of[end] == rule_of[first] && absorbs(1, end) == absorbs(1, first)) ++end;
      if (has_many_rules_) fetch_rules_after(k * rows_per_plane_ + end);
      const RowRule& rule = rules_.rules[rule_of[first]];
      for (const Segment& segment : rules_.segments[rule.segments]) {
        (this->*kernels[absorbs(0, segment.begin) | absorbs(1, first) | absorbs(2, k)])(rule, segment, first,
                                                                                        end, k);
      }
    }
  }

 private:
  using Tag = hn::CappedTag<Real, chunk_bytes / sizeof(Real)>;
  using Vector = hn::Vec<Tag>;
  static constexpr bool is_electric = Updated == Field::electric;
  static constexpr Field read = is_electric ? Field::magnetic : Field::electric;
  static constexpr int side = is_electric ? -1 : +1;  // where the other end of a difference lies

  static constexpr std::size_t cached_lines_bytes = std::size_t{512} << 10U;

  /// Through a curved surface each row has lines of its own, which do not stay in cache.
  HWY_INLINE void fetch_rules_after(int row) const {
    if (row + 4 >= std::ssize(rules_.rule_of_row)) return;
    __builtin_prefetch(&rules_.of_row(row + 4));
    if (rules_.rule_of_row[row + 1] == rules_.rule_of_row[row]) return;
    const RowRule& rule = rules_.of_row(row + 1);
    for (const Segment& segment : rules_.segments[rule.segments]) {
      for (int i = segment.begin; i < segment.end; i += chunk_bytes / sizeof(Real)) {
        for (const int c : axes) {
          __builtin_prefetch(lines_ + rule.curl_factor[c] + i);
          if (is_electric) __builtin_prefetch(lines_ + rule.keep[c] + i);
        }
      }
    }
  }

  /// The absorber along one axis, as one row sees it.
  struct Stretch {
    Real* psi = nullptr;
    std::ptrdiff_t pitch = 0;

    HWY_INLINE void apply(Vector decay, Vector drive, std::ptrdiff_t i, Vector& first, Vector& second) const {
      const auto stretch = [&](Real* memory, Vector& difference) HWY_ATTR {
        const Vector next = hn::MulAdd(decay, hn::Load(Tag(), memory), hn::Mul(drive, difference));
        hn::Store(next, Tag(), memory);
        difference = hn::Add(difference, next);
      };
      stretch(psi + i, first);
      stretch(psi + pitch + i, second);
    }
  };

  HWY_INLINE Stretch stretch_of(int axis, int j, int k, int shift) const {
    const AxisTerms& terms = rules_.axis[axis];
    return {psi_[axis].template data<Real>() + psi_start(block_, terms, axis, j, k) + shift,
            psi_pitch(block_, terms, axis)};
  }

  /// `Absorbing` has a bit for each axis. Names end in the local axis or component: d12 is the difference
  /// along axis 1 of component 2.
  template <unsigned Absorbing>
  void update(const RowRule& rule, const Segment& segment, int first_row, int end_row, int k) const {
    constexpr std::array absorbs{(Absorbing & 1U) != 0, (Absorbing & 2U) != 0, (Absorbing & 4U) != 0};
    const Tag tag;
    const auto lanes = static_cast<int>(hn::Lanes(tag));
    const int start = segment.begin;
    const std::ptrdiff_t count = segment.end - start;
    const std::ptrdiff_t pitch = block_.pitch;
    const auto values = [&](int axis, RealArray AxisTerms::*array)
                            HWY_ATTR { return (rules_.axis[axis].*array).template data<Real>(); };
    const Real* const inverse0 = values(0, &AxisTerms::inverse_length) + start;
    const Real* const decay0 = values(0, &AxisTerms::decay) + start;
    const Real* const drive0 = values(0, &AxisTerms::drive) + start;
    const Real* const inverses1 = values(1, &AxisTerms::inverse_length);
    const Vector inverse2 = hn::Set(tag, values(2, &AxisTerms::inverse_length)[k]);
    const Vector decay2 = hn::Set(tag, absorbs[2] ? values(2, &AxisTerms::decay)[k] : 0);
    const Vector drive2 = hn::Set(tag, absorbs[2] ? values(2, &AxisTerms::drive)[k] : 0);
    const Real* const lines = lines_ + start;
    const std::array keep{lines + rule.keep[0], lines + rule.keep[1], lines + rule.keep[2]};
    const std::array curl_factor{lines + rule.curl_factor[0], lines + rule.curl_factor[1],
                                 lines + rule.curl_factor[2]};
    const bool is_outer_plane = k == (is_electric ? 0 : planes_ - 1);
    const std::ptrdiff_t plane_step = side * 6 * pitch * rows_per_plane_;
    const int outer_row = is_electric ? 0 : rows_per_plane_ - 1;
    Stretch stretch0 = absorbs[0] ? stretch_of(0, first_row, k, rules_.axis[0].layer[start]) : Stretch{};
    Stretch stretch1 = absorbs[1] ? stretch_of(1, first_row, k, start) : Stretch{};
    Stretch stretch2 = absorbs[2] ? stretch_of(2, first_row, k, start) : Stretch{};

    Lookahead lookahead = lookahead_;
    Real* row = fields_ + (std::ptrdiff_t{k} * rows_per_plane_ + first_row) * 6 * pitch + start;
    for (int j = first_row; j < end_row; ++j, row += 6 * pitch) {
      const Real* const next_row = j == outer_row ? zero_row_ : row + side * 6 * pitch;
      const Real* const next_plane = is_outer_plane ? zero_row_ : row + plane_step;
      const Vector inverse1 = hn::Set(tag, inverses1[j]);
      const Vector decay1 = hn::Set(tag, absorbs[1] ? values(1, &AxisTerms::decay)[j] : 0);
      const Vector drive1 = hn::Set(tag, absorbs[1] ? values(1, &AxisTerms::drive)[j] : 0);
      for (std::ptrdiff_t i = 0; i < count; i += lanes) {
        const auto sample = [&](const Real* from, int c)
                                HWY_ATTR { return hn::LoadU(tag, from + Block::slot(read, c) * pitch + i); };
        const auto difference = [&](Vector here, const Real* beside, int c) HWY_ATTR {
          return is_electric ? hn::Sub(here, sample(beside, c)) : hn::Sub(sample(beside, c), here);
        };
        lookahead.fetch();
        const Vector here0 = sample(row, 0);
        const Vector here1 = sample(row, 1);
        const Vector here2 = sample(row, 2);
        Vector d01 = difference(here1, row + side, 1);
        Vector d02 = difference(here2, row + side, 2);
        Vector d12 = difference(here2, next_row, 2);
        Vector d10 = difference(here0, next_row, 0);
        Vector d20 = difference(here0, next_plane, 0);
        Vector d21 = difference(here1, next_plane, 1);
        if constexpr (absorbs[0])
          stretch0.apply(hn::Load(tag, decay0 + i), hn::Load(tag, drive0 + i), i, d01, d02);
        if constexpr (absorbs[1]) stretch1.apply(decay1, drive1, i, d12, d10);
        if constexpr (absorbs[2]) stretch2.apply(decay2, drive2, i, d20, d21);

        const auto advance = [&](int c, Vector curl) HWY_ATTR {
          Real* const target = row + Block::slot(Updated, c) * pitch + i;
          const Vector old = hn::Load(tag, target);
          const Vector factor = hn::Load(tag, curl_factor[c] + i);
          hn::Store(is_electric ? hn::MulAdd(factor, curl, hn::Mul(hn::Load(tag, keep[c] + i), old))
                                : hn::NegMulAdd(factor, curl, old),
                    tag, target);
        };
        const Vector inverse = hn::Load(tag, inverse0 + i);
        advance(0, hn::MulSub(d12, inverse1, hn::Mul(d21, inverse2)));
        advance(1, hn::MulSub(d20, inverse2, hn::Mul(d02, inverse)));
        advance(2, hn::MulSub(d01, inverse, hn::Mul(d10, inverse1)));
      }
      for (Stretch* stretch : {&stretch0, &stretch1, &stretch2}) stretch->psi += 2 * stretch->pitch;
    }
    lookahead_ = lookahead;
  }

  const Block& block_;
  const FieldRules& rules_;
  const std::array<RealArray, 3>& psi_;
  Real* fields_;
  const Real* lines_;
  const Real* zero_row_;
  int rows_per_plane_;
  int planes_;
  bool has_many_rules_;
  Lookahead& lookahead_;
};

template <class Real>
void update_tasks(const UpdateData& data, const RowTasks& list) {
  const Block& block = data.block;
  const auto vector_bytes = static_cast<std::ptrdiff_t>(
      hn::Lanes(hn::CappedTag<Real, chunk_bytes / sizeof(Real)>()) * sizeof(Real));
  Lookahead lookahead{data.prefetched, 3 * vector_bytes / list.steps};
  // A block that fits in cache was fetched during the one before it, and fetches the one after it.
  constexpr std::size_t small_block_bytes = std::size_t{600} << 10U;
  const std::size_t lead = block.size() * sizeof(Real) < small_block_bytes && list.steps == 1
                               ? block.size() - (block.rows_per_plane() + 4) * block.row_size()
                               : 0;
  const int planes_ahead = lead == 0 ? list.planes_ahead : 0;
  const auto look_at = [&](int j, int k) HWY_ATTR {
    const std::size_t offset =
        block.origin + lead + (std::ptrdiff_t{k} * block.rows_per_plane() + j) * block.row_size();
    lookahead.next =
        reinterpret_cast<const char*>(data.fields.data<Real>() + std::min(offset, data.fields.size()));
  };
  if (lookahead.next == nullptr) look_at(0, 0);
  const FieldUpdate<Real, Field::magnetic> update_magnetic(data, lookahead);
  const FieldUpdate<Real, Field::electric> update_electric(data, lookahead);
  // E follows H closely enough to find it in the first-level cache.
  constexpr std::ptrdiff_t group_bytes = 4096;
  const int group = static_cast<int>(
      std::max<std::ptrdiff_t>(1, group_bytes / (block.pitch * std::ptrdiff_t{sizeof(Real)})));
  for (const RowTask& task : list.tasks) {
    // H of plane k is the first to touch plane k + 1. A skewed tile fetches its next front during all its
    // steps.
    if (task.step == 0)
      list.steps == 1 ? look_at(task.j + 4, task.k + 1 + planes_ahead) : look_at(task.j, task.k + 2);
    for (int first = task.j; first < task.j + task.count; first += group) {
      const int end = std::min(first + group, task.j + task.count);
      const int plane = task.k * block.rows_per_plane();
      if (data.ends != nullptr && task.step == 0) {
        data.ends->unpack(plane + first, plane + end + 1);
        data.ends->unpack(plane + block.rows_per_plane() + first, plane + block.rows_per_plane() + end);
      }
      if (task.magnetic) update_magnetic(first, end, task.k);
      if (!task.electric) continue;
      update_electric(first, end, task.k);
      if (data.loads != nullptr) data.loads->solve_rows(plane + first, plane + end);
      // Only an opening has several steps, and its last is that of the batch.
      if (data.ends != nullptr && task.step > 0 && task.step + 1 == list.steps)
        data.ends->pack(plane + first, plane + end);
    }
  }
  data.prefetched = lookahead.next;
}

}  // namespace

void update_on_target(const UpdateData& data, const RowTasks& tasks) {
  data.fields.precision() == Precision::float32 ? update_tasks<float>(data, tasks)
                                                : update_tasks<double>(data, tasks);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace yeenest::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace yeenest {

HWY_EXPORT(update_on_target);
HWY_EXPORT(target_name);

void update_rows(const UpdateData& data, const RowTasks& tasks) {
  if (!tasks.tasks.empty()) HWY_DYNAMIC_DISPATCH(update_on_target)(data, tasks);
}

std::string vector_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace yeenest
#endif
