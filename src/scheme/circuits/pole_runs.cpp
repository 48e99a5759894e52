#include "src/scheme/circuits/pole_runs.hpp"

#include <array>

// Highway compiles this file once for each instruction set, and the compiler vectorises its loops.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/scheme/circuits/pole_runs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace yeenest::HWY_NAMESPACE {
namespace {

/// One pole along a run.
template <bool HasCurrent, bool HasCharge>
struct PoleStates {
  PoleMedium::Pole pole;
  double* HWY_RESTRICT current;
  double* HWY_RESTRICT charge;

  HWY_INLINE double history(int i) const {
    if constexpr (!HasCharge) return pole.inertia * current[i];
    if constexpr (!HasCurrent) return -pole.elastance * charge[i];
    return pole.inertia * current[i] - pole.elastance * charge[i];
  }

  HWY_INLINE void advance(int i, double mean_field, double time_step) const {
    const double mean = pole.admittance * (mean_field + history(i));
    if constexpr (HasCurrent) current[i] = 2 * mean - current[i];
    if constexpr (HasCharge) charge[i] += time_step * mean;
  }
};

/// Calls `work` with each pole's states.
template <class Work>
HWY_INLINE void for_each_pole(const PoleMedium& medium, double* states, std::ptrdiff_t count, Work work) {
  for (const PoleMedium::Pole& pole : medium.poles) {
    if (!pole.has_charge()) {
      work(PoleStates<true, false>{pole, states, nullptr});
    } else if (!pole.has_current()) {
      work(PoleStates<false, true>{pole, nullptr, states});
    } else {
      work(PoleStates<true, true>{pole, states, states + count});
    }
    states += pole.states() * count;
  }
}

template <class Real>
HWY_INLINE void step_run(const PoleMedium& medium, int count, double time_step, double* HWY_RESTRICT before,
                         double* poles, Real* HWY_RESTRICT fields) {
  const double keep = medium.keep;
  const double inverse = medium.inverse;
  if (medium.poles.size() == 1) {
    return for_each_pole(medium, poles, count, [&](const auto states) HWY_ATTR {
      const double conductance = states.pole.density * states.pole.admittance;
      for (int i = 0; i < count; ++i) {
        const double after = inverse * (keep * before[i] - fields[i] - conductance * states.history(i));
        states.advance(i, (before[i] + after) / 2, time_step);
        before[i] = after;
        fields[i] = static_cast<Real>(after);
      }
    });
  }
  std::array<double, PoleRun::longest> values;  // the right-hand side, and then the mean E
  for (int i = 0; i < count; ++i) values[i] = keep * before[i] - fields[i];
  for_each_pole(medium, poles, count, [&](const auto states) HWY_ATTR {
    const double conductance = states.pole.density * states.pole.admittance;
    for (int i = 0; i < count; ++i) values[i] -= conductance * states.history(i);
  });
  for (int i = 0; i < count; ++i) {
    const double after = inverse * values[i];
    values[i] = (before[i] + after) / 2;
    before[i] = after;
    fields[i] = static_cast<Real>(after);
  }
  for_each_pole(medium, poles, count, [&](const auto states) HWY_ATTR {
    for (int i = 0; i < count; ++i) states.advance(i, values[i], time_step);
  });
}

}  // namespace

void step_on_target(std::span<const PoleRun> runs, std::span<const PoleMedium> media, double time_step,
                    double* states, RealArray& fields) {
  fields.visit([&]<class Real>(Real* values) HWY_ATTR {
    for (const PoleRun& run : runs)
      step_run(media[run.medium], run.count, time_step, states + run.states, states + run.states + run.count,
               values + run.offset);
  });
}

}  // namespace yeenest::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace yeenest {

HWY_EXPORT(step_on_target);

void step_pole_runs(std::span<const PoleRun> runs, std::span<const PoleMedium> media, double time_step,
                    double* states, RealArray& fields) {
  HWY_DYNAMIC_DISPATCH(step_on_target)(runs, media, time_step, states, fields);
}

}  // namespace yeenest
#endif
