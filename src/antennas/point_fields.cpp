// The whole fields of current elements J (times eta0) and M. At the distance R along the unit vector u, with
// G = -i k exp(-i k R) / (4 pi R) and q = 1 / (i k R):
//
//     E      = G ((1 + q + q²) J - (1 + 3 q + 3 q²) (J.u) u - (1 + q) u x M)
//     eta0 H = G ((1 + q + q²) M - (1 + 3 q + 3 q²) (M.u) u + (1 + q) u x J)

#include "src/antennas/point_fields.hpp"

#include "decomposition/index_box.hpp"
#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;
using Element = SurfaceCurrents::Element;
using Fields = std::array<Complex, 6>;  // E, and eta0 H

/// The points whose sums travel together. Memory does not grow beyond that.
constexpr std::size_t batch = 512;

void add_element(const Element& element, const Vec3& way, double k, Fields& fields) {
  const double distance = norm(way);
  const Vec3 u = (1 / distance) * way;
  const double r = 1 / (k * distance);  // q = -i r
  const Complex green = times(Complex(0, -k * k * r / (4 * pi)), std::polar(1.0, -k * distance));
  const auto add = [&](int axis, Complex moment, int own, int other, double sign) {
    const Complex whole = times(green, moment);
    const Complex radial = times(whole, {1 - 3 * r * r, -3 * r}) * u[axis];
    const Complex curl = times(whole, {sign, -sign * r});
    fields[own + axis] += times(whole, {1 - r * r, -r});
    for (const int a : axes) fields[own + a] -= radial * u[a];
    const int next = (axis + 1) % 3;
    const int last = (axis + 2) % 3;
    fields[other + next] += curl * u[last];
    fields[other + last] -= curl * u[next];
  };
  add(element.electric_axis, element.electric, 0, 3, 1);
  add(element.magnetic_axis, element.magnetic, 3, 0, -1);
}

/// With its images in the mirrors of this axis and the later ones.
void add_with_images(Element element, Vec3 position, const Mirrors& mirrors, int axis, const Vec3& point,
                     double k, Fields& fields) {
  if (axis == 3) return add_element(element, point - position, k, fields);
  add_with_images(element, position, mirrors, axis + 1, point, k, fields);
  if (!mirrors[axis]) return;
  position[axis] = 2 * mirrors[axis]->position - position[axis];
  if (mirrors[axis]->reverses(element.electric_axis, axis)) element.electric *= -1;
  if (mirrors[axis]->reverses(3 + element.magnetic_axis, axis)) element.magnetic *= -1;
  add_with_images(element, position, mirrors, axis + 1, point, k, fields);
}

/// No element of moment 1 in the box, and none of its images, gives a larger field at the point.
double largest_field(const Vec3& point, const Box& box, const Mirrors& mirrors, double k) {
  Vec3 gap{};
  for (const int a : axes) {
    const auto outside = [&](double place) {
      return std::max({box.min[a] - place, place - box.max[a], 0.0});
    };
    gap[a] =
        std::min(outside(point[a]), outside(mirrors[a] ? 2 * mirrors[a]->position - point[a] : point[a]));
  }
  const double r = 1 / (k * norm(gap));
  return k * k * r / (4 * pi) * (3 + 5 * r + 4 * r * r);
}

}  // namespace

PointFields fields_at(const std::vector<Vec3>& points, const SurfaceCurrents& currents, const Box& box,
                      const Mirrors& mirrors, double frequency, const Communicator& ranks) {
  PointFields found;
  if (points.empty()) return found;
  if (ranks.is_root()) {
    found.e.reserve(3 * points.size());
    found.h.reserve(3 * points.size());
  }
  const double k = 2 * pi * frequency / c0;
  const double common_scale = currents.fixed_point_scale(ranks);
  for (std::size_t first = 0; first < points.size(); first += batch) {
    const std::span<const Vec3> some =
        std::span(points).subspan(first, std::min(batch, points.size() - first));
    std::vector<double> largest;
    for (const Vec3& point : some) largest.push_back(largest_field(point, box, mirrors, k));
    std::vector<std::int64_t> sums(12 * some.size());
    for (Element element : currents.elements) {
      Vec3 position{};
      for (const int a : axes) position[a] = currents.coordinates[a][element.place[a]];
      element.electric *= common_scale;
      element.magnetic *= common_scale;
      for (std::size_t p = 0; p < some.size(); ++p) {
        Fields fields{};
        add_with_images(element, position, mirrors, 0, some[p], k, fields);
        const double scale = 1 / largest[p];
        for (std::size_t part = 0; part < 6; ++part) {
          sums[12 * p + 2 * part] += static_cast<std::int64_t>(scale * fields[part].real());
          sums[12 * p + 2 * part + 1] += static_cast<std::int64_t>(scale * fields[part].imag());
        }
      }
    }
    ranks.sum(std::span(sums));
    for (std::size_t i = 0; ranks.is_root() && i < sums.size(); i += 2) {
      const Complex value = Complex(static_cast<double>(sums[i]), static_cast<double>(sums[i + 1])) /
                            common_scale * largest[i / 12];
      i % 12 < 6 ? found.e.push_back(value) : found.h.push_back(value / eta0);
    }
  }
  return found;
}

}  // namespace yeenest
