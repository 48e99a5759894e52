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

void add_element(const Element& element, const Vec3& way, double k, Fields& fields) {
  const double distance = norm(way);
  const Vec3 u = (1 / distance) * way;
  const Complex q(0, -1 / (k * distance));
  const Complex green = Complex(0, -k) * std::polar(1 / (4 * pi * distance), -k * distance);
  const auto add = [&](int axis, Complex moment, int own, int other, double sign) {
    Vec3 along{};
    along[axis] = 1;
    const Vec3 around = cross(u, along);
    const Complex parallel = green * moment * (1.0 + q + q * q);
    const Complex radial = green * moment * (1.0 + 3.0 * (q + q * q)) * u[axis];
    const Complex curl = green * moment * (1.0 + q) * sign;
    for (const int a : axes) {
      fields[own + a] += parallel * along[a] - radial * u[a];
      fields[other + a] += curl * around[a];
    }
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

}  // namespace

PointFields fields_at(const std::vector<Vec3>& points, const SurfaceCurrents& currents,
                      const Mirrors& mirrors, double frequency, const Communicator& ranks) {
  PointFields found;
  for (const Vec3& point : points) {
    std::array<ExactSum, 12> sums{};
    for (const Element& element : currents.elements) {
      Vec3 position{};
      for (const int a : axes) position[a] = currents.coordinates[a][element.place[a]];
      Fields fields{};
      add_with_images(element, position, mirrors, 0, point, 2 * pi * frequency / c0, fields);
      for (int part = 0; part < 6; ++part) {
        sums[2 * part].add(fields[part].real());
        sums[2 * part + 1].add(fields[part].imag());
      }
    }
    ranks.sum(sums);
    for (const int a : axes) {
      found.e.emplace_back(sums[2 * a].value(), sums[2 * a + 1].value());
      found.h.emplace_back(sums[6 + 2 * a].value() / eta0, sums[7 + 2 * a].value() / eta0);
    }
  }
  return found;
}

}  // namespace yeenest
