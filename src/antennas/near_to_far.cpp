// The near-to-far-field transform.
// With N and L the sums of the electric and magnetic elements times exp(i k r.r'):
//
//     E_theta = -i k / (4 pi) (L_phi + N_theta),   E_phi = i k / (4 pi) (L_theta - N_phi)

#include "src/antennas/near_to_far.hpp"

#include "decomposition/index_box.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;
using Element = SurfaceCurrents::Element;
using Factors = std::array<const Complex*, 3>;  // of the phase, for each axis and coordinate

/// Adds the elements from `first` on that lie on its line along x and have its axes; returns their end.
const Element* add_line(const Element* first, const Element* end, const std::array<Factors, 6>& factors,
                        std::int64_t* sums) {
  const std::array parts{first->electric_axis, 3 + first->magnetic_axis};
  const auto across_x = [&](int part) {
    return times(factors[part][1][first->place[1]], factors[part][2][first->place[2]]);
  };
  const Complex electric_across = across_x(parts[0]);
  const Complex magnetic_across = across_x(parts[1]);
  const bool has_one_phase = factors[parts[0]] == factors[parts[1]];
  std::array<std::int64_t, 4> line{};
  const Element* element = first;
  for (; element != end && element->place[1] == first->place[1] && element->place[2] == first->place[2] &&
         element->electric_axis == first->electric_axis && element->magnetic_axis == first->magnetic_axis;
       ++element) {
    const Complex phase = times(factors[parts[0]][0][element->place[0]], electric_across);
    const Complex electric = times(phase, element->electric);
    const Complex magnetic =
        times(has_one_phase ? phase : times(factors[parts[1]][0][element->place[0]], magnetic_across),
              element->magnetic);
    line[0] += std::llrint(electric.real());
    line[1] += std::llrint(electric.imag());
    line[2] += std::llrint(magnetic.real());
    line[3] += std::llrint(magnetic.imag());
  }
  for (int i = 0; i < 4; ++i) sums[2 * parts[i / 2] + i % 2] += line[i];
  return element;
}

/// Adds N and L, as six complex numbers in fixed point, which sums alike in any order.
void add_sums(const SurfaceCurrents& currents, const Mirrors& mirrors, const Vec3& wave_vector, double scale,
              std::int64_t* sums) {
  // The phase factorises by axis, and so do the images: [axis][whether the image is reversed][coordinate].
  std::array<std::array<std::vector<Complex>, 2>, 3> phases;
  for (const int a : axes) {
    for (const double x : currents.coordinates[a]) {
      const Complex own = std::polar(a == 0 ? scale : 1, wave_vector[a] * x);
      const Complex image =
          mirrors[a] ? std::polar(a == 0 ? scale : 1, wave_vector[a] * (2 * mirrors[a]->position - x)) : 0;
      phases[a][0].push_back(own + image);
      phases[a][1].push_back(own - image);
    }
  }
  std::array<Factors, 6> factors{};
  for (int part = 0; part < 6; ++part) {
    for (const int a : axes)
      factors[part][a] = phases[a][mirrors[a] && mirrors[a]->reverses(part, a) ? 1 : 0].data();
  }
  const Element* const end = currents.elements.data() + currents.elements.size();
  for (const Element* next = currents.elements.data(); next != end;)
    next = add_line(next, end, factors, sums);
}

}  // namespace

FarVector radiated_by(const std::array<Complex, 6>& sums, const Frame& frame, double k, double scale) {
  const auto along = [&](const Vec3& unit, int first_part) {
    Complex total;
    for (const int a : axes) total += unit[a] * sums[first_part + a];
    return total * Complex(0, k / (4 * pi * scale));
  };
  return {-along(frame.phi, 3) - along(frame.theta, 0), along(frame.theta, 3) - along(frame.phi, 0)};
}

std::vector<FarVector> near_to_far(const SurfaceCurrents& currents, const Mirrors& mirrors, double frequency,
                                   const FarFieldSettings& settings, const Communicator& ranks) {
  const double scale = currents.fixed_point_scale(ranks);
  const double k = 2 * pi * frequency / c0;
  std::vector<FarVector> pattern;
  if (ranks.is_root()) pattern.reserve(settings.theta.size() * settings.phi.size());
  for (const double theta : settings.theta) {
    std::vector<std::int64_t> sums(12 * settings.phi.size());
    for (std::size_t p = 0; p < settings.phi.size(); ++p) {
      const Vec3 radial = frame_at(theta, settings.phi[p]).radial;
      const auto is_hidden = [&](int a) { return mirrors[a] && mirrors[a]->hidden_side * radial[a] > 1e-9; };
      if (std::ranges::none_of(axes, is_hidden))
        add_sums(currents, mirrors, k * radial, scale, &sums[12 * p]);
    }
    ranks.sum(std::span(sums));
    for (std::size_t p = 0; ranks.is_root() && p < settings.phi.size(); ++p) {
      std::array<Complex, 6> parts;
      for (const std::int64_t* sum = &sums[12 * p]; Complex & part : parts) {
        part = {static_cast<double>(sum[0]), static_cast<double>(sum[1])};
        sum += 2;
      }
      pattern.push_back(radiated_by(parts, frame_at(theta, settings.phi[p]), k, scale));
    }
  }
  return pattern;
}

}  // namespace yeenest
