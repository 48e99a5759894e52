#include "src/antennas/port_curve.hpp"

#include <algorithm>

namespace yeenest {
namespace {

constexpr double first_intervals = 200;
constexpr int most_rounds = 14;
constexpr std::size_t most_added = 4000;

// All of these are changes of the reflection.
constexpr double largest_bend = 0.002;
constexpr double largest_step_at_figure = 0.001;
constexpr double largest_doubt = 0.02;

std::vector<double> filled_in(const std::vector<double>& listed) {
  std::vector<double> all{listed.front()};
  for (std::size_t i = 1; i < listed.size(); ++i) {
    const double width = listed[i] - listed[i - 1];
    const auto parts =
        static_cast<int>(std::ceil(0.999 * first_intervals * width / (listed.back() - listed.front())));
    for (int part = 1; part < parts; ++part) all.push_back(listed[i - 1] + width * part / parts);
    all.push_back(listed[i]);
  }
  return all;
}

/// How far a sample is from the line between its neighbours.
double bend_at(const PortCurve& curve, std::size_t i) {
  if (i == 0 || i + 1 == curve.size()) return 0;
  const PortSample& below = curve[i - 1];
  const PortSample& above = curve[i + 1];
  const double share = (curve[i].frequency - below.frequency) / (above.frequency - below.frequency);
  return std::abs(curve[i].reflection - (1 - share) * below.reflection - share * above.reflection);
}

/// The middles of the intervals in which the curve bends, or in which a figure lies.
std::vector<double> wanted_frequencies(const PortCurve& curve) {
  const auto size_of = [](const PortSample& sample) { return std::abs(sample.reflection); };
  const auto best = std::ranges::min_element(curve, {}, size_of);
  std::vector<double> wanted;
  for (std::size_t i = 1; i < curve.size(); ++i) {
    const PortSample& low = curve[i - 1];
    const PortSample& high = curve[i];
    const bool has_figure = &low == &*best || &high == &*best ||
                            (low.impedance.imag() > 0) != (high.impedance.imag() > 0) ||
                            (size_of(low) > matched_reflection) != (size_of(high) > matched_reflection);
    const double middle = (low.frequency + high.frequency) / 2;
    if (middle <= low.frequency || middle >= high.frequency) continue;
    if (std::max(bend_at(curve, i - 1), bend_at(curve, i)) > largest_bend ||
        (has_figure && std::abs(high.reflection - low.reflection) > largest_step_at_figure))
      wanted.push_back(middle);
  }
  return wanted;
}

}  // namespace

PortCurve follow_port(const std::vector<double>& listed,
                      const std::function<PortCurve(const std::vector<double>&)>& sample,
                      const Communicator& ranks) {
  PortCurve curve;
  std::vector<double> wanted = ranks.is_root() ? filled_in(listed) : std::vector<double>{};
  const std::size_t most = wanted.size() + most_added;
  for (int round = 0; round < most_rounds; ++round) {
    ranks.broadcast(wanted, 0);
    if (wanted.empty()) break;
    std::ranges::copy_if(sample(wanted), std::back_inserter(curve),
                         [](const PortSample& each) { return std::isfinite(std::abs(each.reflection)); });
    std::ranges::sort(curve, {}, &PortSample::frequency);
    wanted = wanted_frequencies(curve);
    if (curve.size() + wanted.size() > most) wanted.clear();
  }
  for (std::size_t i = 0; i < curve.size(); ++i) {
    if (bend_at(curve, i) > largest_doubt) return {};
  }
  return curve;
}

bool move_onto(PortCurve& curve, const std::vector<double>& listed,
               const std::vector<std::complex<double>>& reflections) {
  std::vector<std::pair<std::size_t, std::complex<double>>> shifts;  // by the place in the curve
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const auto own = std::ranges::lower_bound(curve, listed[i], {}, &PortSample::frequency);
    if (own != curve.end() && own->frequency == listed[i])
      shifts.emplace_back(own - curve.begin(), reflections[i] - own->reflection);
  }
  if (shifts.empty()) return false;
  curve[shifts.front().first].reflection += shifts.front().second;
  bool is_smooth = std::isfinite(std::abs(shifts.front().second));
  for (std::size_t i = 1; i < shifts.size(); ++i) {
    const auto& [first, from] = shifts[i - 1];
    const auto& [last, to] = shifts[i];
    is_smooth = is_smooth && std::abs(to - from) <= largest_doubt;
    for (std::size_t place = first + 1; place <= last; ++place) {
      const double share = (curve[place].frequency - curve[first].frequency) /
                           (curve[last].frequency - curve[first].frequency);
      curve[place].reflection += from + share * (to - from);
    }
  }
  return is_smooth;
}

}  // namespace yeenest
