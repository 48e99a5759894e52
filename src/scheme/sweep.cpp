#include "src/scheme/sweep.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/scheme/sweep.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace yeenest::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Advances one field, a row at a time:
///
///     H' = H - gain curl E       with forward differences
///     E' = keep E + gain curl H  with backward differences
///
/// Every sample takes the same expression whichever lane, row axis or rank it falls to.
template <class Real, Field Updated>
class RowUpdate {
 public:
  explicit RowUpdate(const SweepData& data)
      : block_(data.block),
        rules_(data.coefficients[Updated]),
        psi_(data.psi[static_cast<int>(Updated)]),
        fields_(data.fields.data<Real>() + block_.origin),
        lines_(data.coefficients.lines.data<Real>()),
        zero_row_(data.coefficients.zero_row.data<Real>()),
        pitch_(block_.pitch),
        rows_per_plane_(block_.rows_per_plane()),
        planes_(block_.planes()),
        has_absorber_(rules_.axis[0].layers + rules_.axis[1].layers + rules_.axis[2].layers > 0) {}

  HWY_INLINE void operator()(int first, int end, int k) const {
    if (!has_absorber_) return rows<false, false, false>(first, end, k);
    const bool in_plane = rules_.axis[2].layer[k] >= 0;
    for (int j = first; j < end; ++j) {
      if (rules_.axis[1].layer[j] >= 0) {
        in_plane ? rows<true, true, true>(j, j + 1, k) : rows<true, true, false>(j, j + 1, k);
      } else {
        in_plane ? rows<true, false, true>(j, j + 1, k) : rows<true, false, false>(j, j + 1, k);
      }
    }
  }

 private:
  using Tag = hn::CappedTag<Real, chunk_bytes / sizeof(Real)>;
  using Vector = hn::Vec<Tag>;
  static constexpr bool is_electric = Updated == Field::electric;
  static constexpr Field read = is_electric ? Field::magnetic : Field::electric;
  static constexpr int side = is_electric ? -1 : +1;  // where the other end of a difference lies

  /// The absorber along one axis, as one row sees it.
  struct Stretch {
    Real* psi = nullptr;
    std::ptrdiff_t pitch = 0;

    HWY_INLINE void apply(Vector decay, Vector drive, std::ptrdiff_t i, Vector& first, Vector& second) const {
      const Tag tag;
      const Vector psi_first = hn::MulAdd(decay, hn::Load(tag, psi + i), hn::Mul(drive, first));
      const Vector psi_second = hn::MulAdd(decay, hn::Load(tag, psi + pitch + i), hn::Mul(drive, second));
      hn::Store(psi_first, tag, psi + i);
      hn::Store(psi_second, tag, psi + pitch + i);
      first = hn::Add(first, psi_first);
      second = hn::Add(second, psi_second);
    }
  };

  HWY_INLINE Stretch stretch(int axis, int j, int k, int shift) const {
    const AxisTerms& terms = rules_.axis[axis];
    return {psi_[axis].template data<Real>() + psi_start(block_, terms, axis, j, k) + shift,
            psi_pitch(block_, terms, axis)};
  }

  template <bool MayAbsorbAlong, bool AbsorbsRows, bool AbsorbsPlanes>
  HWY_INLINE void rows(int first, int end, int k) const {
    for (int j = first; j < end; ++j) {
      const RowRule& rule = rules_.rules[rules_.rule_of_row[k * rows_per_plane_ + j]];
      for (const Segment& segment : rule.segments) {
        if (MayAbsorbAlong && segment.absorber_lane >= 0) {
          update<true, AbsorbsRows, AbsorbsPlanes>(rule, segment, j, k);
        } else {
          update<false, AbsorbsRows, AbsorbsPlanes>(rule, segment, j, k);
        }
      }
    }
  }

  /// Names end in the local axis or component; d12 is the difference along axis 1 of component 2.
  template <bool Absorbs0, bool Absorbs1, bool Absorbs2>
  HWY_INLINE void update(const RowRule& rule, const Segment segment, int j, int k) const {
    const Tag tag;
    const std::ptrdiff_t pitch = pitch_;
    Real* const row = fields_ + (std::ptrdiff_t{k} * rows_per_plane_ + j) * 6 * pitch;
    const Real* const next_row =
        j == (is_electric ? 0 : rows_per_plane_ - 1) ? zero_row_ : row + side * 6 * pitch;
    const Real* const next_plane =
        k == (is_electric ? 0 : planes_ - 1) ? zero_row_ : row + side * 6 * pitch * rows_per_plane_;
    const auto values = [](const RealArray& array) HWY_ATTR { return array.data<Real>(); };
    const auto& [axis0, axis1, axis2] = rules_.axis;
    const Real* const inverse0 = values(axis0.inverse_length);
    const Vector inverse1 = hn::Set(tag, values(axis1.inverse_length)[j]);
    const Vector inverse2 = hn::Set(tag, values(axis2.inverse_length)[k]);
    const Real* const decay0 = values(axis0.decay);
    const Real* const drive0 = values(axis0.drive);
    const Vector decay1 = hn::Set(tag, Absorbs1 ? values(axis1.decay)[j] : 0);
    const Vector drive1 = hn::Set(tag, Absorbs1 ? values(axis1.drive)[j] : 0);
    const Vector decay2 = hn::Set(tag, Absorbs2 ? values(axis2.decay)[k] : 0);
    const Vector drive2 = hn::Set(tag, Absorbs2 ? values(axis2.drive)[k] : 0);
    const Stretch stretch0 = Absorbs0 ? stretch(0, j, k, segment.absorber_lane) : Stretch{};
    const Stretch stretch1 = Absorbs1 ? stretch(1, j, k, 0) : Stretch{};
    const Stretch stretch2 = Absorbs2 ? stretch(2, j, k, 0) : Stretch{};
    const std::array keep{lines_ + rule.keep[0], lines_ + rule.keep[1], lines_ + rule.keep[2]};
    const std::array gain{lines_ + rule.gain[0], lines_ + rule.gain[1], lines_ + rule.gain[2]};

    for (std::ptrdiff_t i = segment.begin; i < segment.end;
         i += static_cast<std::ptrdiff_t>(hn::Lanes(tag))) {
      const auto load = [&](const Real* from, int c)
                            HWY_ATTR { return hn::LoadU(tag, from + Block::slot(read, c) * pitch + i); };
      const auto difference = [&](Vector here, const Real* beside, int c) HWY_ATTR {
        return is_electric ? hn::Sub(here, load(beside, c)) : hn::Sub(load(beside, c), here);
      };
      const Vector here0 = load(row, 0);
      const Vector here1 = load(row, 1);
      const Vector here2 = load(row, 2);
      Vector d01 = difference(here1, row + side, 1);
      Vector d02 = difference(here2, row + side, 2);
      Vector d12 = difference(here2, next_row, 2);
      Vector d10 = difference(here0, next_row, 0);
      Vector d20 = difference(here0, next_plane, 0);
      Vector d21 = difference(here1, next_plane, 1);
      if constexpr (Absorbs0)
        stretch0.apply(hn::Load(tag, decay0 + i), hn::Load(tag, drive0 + i), i - segment.begin, d01, d02);
      if constexpr (Absorbs1) stretch1.apply(decay1, drive1, i, d12, d10);
      if constexpr (Absorbs2) stretch2.apply(decay2, drive2, i, d20, d21);

      const auto advance = [&](int c, Vector curl) HWY_ATTR {
        Real* const target = row + Block::slot(Updated, c) * pitch + i;
        const Vector old = hn::Load(tag, target);
        const Vector factor = hn::Load(tag, gain[c] + i);
        hn::Store(is_electric ? hn::MulAdd(factor, curl, hn::Mul(hn::Load(tag, keep[c] + i), old))
                              : hn::NegMulAdd(factor, curl, old),
                  tag, target);
      };
      const Vector inverse = hn::Load(tag, inverse0 + i);
      advance(0, hn::MulSub(d12, inverse1, hn::Mul(d21, inverse2)));
      advance(1, hn::MulSub(d20, inverse2, hn::Mul(d02, inverse)));
      advance(2, hn::MulSub(d01, inverse, hn::Mul(d10, inverse1)));
    }
  }

  const Block& block_;
  const FieldRules& rules_;
  const std::array<RealArray, 3>& psi_;
  Real* fields_;
  const Real* lines_;
  const Real* zero_row_;
  std::ptrdiff_t pitch_;
  int rows_per_plane_;
  int planes_;
  bool has_absorber_;
};

template <class Real>
void sweep_rows(const SweepData& data, const RowTasks& tasks) {
  const RowUpdate<Real, Field::magnetic> update_magnetic(data);
  const RowUpdate<Real, Field::electric> update_electric(data);
  // Short rows go in groups, so that E does not wait on the stores of the H just before it.
  constexpr std::ptrdiff_t group_bytes = 1024;
  const int group = static_cast<int>(
      std::max<std::ptrdiff_t>(1, group_bytes / (data.block.pitch * std::ptrdiff_t{sizeof(Real)})));
  for (const RowTask& task : tasks) {
    for (int first = task.j; first < task.j + task.count; first += group) {
      const int end = std::min(first + group, task.j + task.count);
      if (task.magnetic) update_magnetic(first, end, task.k);
      if (task.electric) update_electric(first, end, task.k);
    }
  }
}

}  // namespace

void sweep_on_target(const SweepData& data, const RowTasks& tasks) {
  data.fields.precision() == Precision::float32 ? sweep_rows<float>(data, tasks)
                                                : sweep_rows<double>(data, tasks);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace yeenest::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace yeenest {

HWY_EXPORT(sweep_on_target);
HWY_EXPORT(target_name);

void sweep(const SweepData& data, const RowTasks& tasks) {
  if (!tasks.empty()) HWY_DYNAMIC_DISPATCH(sweep_on_target)(data, tasks);
}

std::string vector_target() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace yeenest
#endif
