// The whole sphere has too many directions to sum every element for each. So the elements are first spread
// onto nodes a quarter of a wavelength apart, with a Kaiser-Bessel window. To seven digits, those radiate as
// the elements do, times the window's spectrum.

#include "src/antennas/sphere_transform.hpp"

#include "decomposition/index_box.hpp"
#include "decomposition/relay.hpp"
#include "src/antennas/near_to_far.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;

constexpr int window_width = 8;  // in nodes
constexpr double window_beta = 0.75 * pi * window_width;

Box with_images(Box box, const Mirrors& mirrors) {
  for (const int a : axes) {
    if (!mirrors[a]) continue;
    const double reach = std::max(box.max[a] - mirrors[a]->position, mirrors[a]->position - box.min[a]);
    box.min[a] = mirrors[a]->position - reach;
    box.max[a] = mirrors[a]->position + reach;
  }
  return box;
}

/// The nodes along one axis: the box's two faces, and then those for spreading.
struct Nodes {
  struct Stencil {
    int first = 0;
    std::array<double, window_width> weights{};
  };

  int spread_count() const { return static_cast<int>((ends[1] - ends[0]) / spacing) + window_width + 1; }

  Stencil stencil_at(double x) const {
    const double place = std::clamp(x - ends[0], 0.0, ends[1] - ends[0]) / spacing;
    Stencil stencil{static_cast<int>(place) + 1};
    for (int i = 0; i < window_width; ++i) {
      const double t = 2 * (stencil.first + i - place) / window_width - 1;
      stencil.weights[i] = std::cyl_bessel_i(0, window_beta * std::sqrt(std::max(0.0, 1 - t * t))) / peak;
    }
    return stencil;
  }

  /// The phase of each node for a wave number along the axis: with its image, and with that reversed.
  using Phases = std::array<std::vector<Complex>, 2>;
  Phases phases(double wave_number) const {
    const double root =
        std::sqrt(window_beta * window_beta - std::pow(window_width * spacing * wave_number / 2, 2));
    const double spectrum = window_width * std::sinh(root) / (root * peak);
    Phases found;
    const auto add = [&](double size, double x) {
      const Complex own = std::polar(size, wave_number * (x - center));
      const Complex image = has_mirror ? std::conj(own) : 0;
      found[0].push_back(own + image);
      found[1].push_back(own - image);
    };
    for (const double end : ends) add(1, end);
    for (int node = 0; node < spread_count(); ++node)
      add(1 / spectrum, ends[0] + (node - window_width / 2.0) * spacing);
    return found;
  }

  std::array<double, 2> ends{};
  double spacing = 0;
  double center = 0;
  bool has_mirror = false;
  double peak = std::cyl_bessel_i(0, window_beta);
};

/// One of the currents' six parts on the nodes of one face, with x running fastest.
struct Layer {
  int part = 0;
  Index3 first{};
  Index3 count{};
  std::vector<std::int64_t> values;  // real and imaginary, in fixed point
};

constexpr int layer_index(int normal, int side, int part) { return 6 * (2 * normal + side) + part; }

std::vector<Layer> blank_layers(const std::array<Nodes, 3>& nodes) {
  std::vector<Layer> layers;
  for (int index = 0; index < layer_index(3, 0, 0); ++index) {
    const int normal = index / 12;
    Layer& layer = layers.emplace_back(Layer{index % 6});
    if (layer.part % 3 == normal) continue;
    for (const int a : axes) {
      layer.first[a] = a == normal ? index / 6 % 2 : 2;
      layer.count[a] = a == normal ? 1 : nodes[a].spread_count();
    }
    layer.values.resize(std::size_t{2} * layer.count[0] * layer.count[1] * layer.count[2]);
  }
  return layers;
}

std::vector<Layer> spread(const SurfaceCurrents& currents, const std::array<Nodes, 3>& nodes, double scale,
                          const Communicator& ranks) {
  std::array<std::vector<Nodes::Stencil>, 3> stencils;
  for (const int a : axes) {
    for (const double x : currents.coordinates[a]) stencils[a].push_back(nodes[a].stencil_at(x));
  }
  std::vector<Layer> layers = blank_layers(nodes);
  for (const SurfaceCurrents::Element& element : currents.elements) {
    const int normal = third_axis(element.electric_axis, element.magnetic_axis);
    const double height = currents.coordinates[normal][element.place[normal]];
    const int side = 2 * height > nodes[normal].ends[0] + nodes[normal].ends[1] ? 1 : 0;
    const auto [fast, slow] = std::minmax(element.electric_axis, element.magnetic_axis);
    const Nodes::Stencil& columns = stencils[fast][element.place[fast]];
    const Nodes::Stencil& rows = stencils[slow][element.place[slow]];
    for (const auto& [part, value] : {std::pair{element.electric_axis, scale * element.electric},
                                      std::pair{3 + element.magnetic_axis, scale * element.magnetic}}) {
      Layer& layer = layers[layer_index(normal, side, part)];
      for (int row = 0; row < window_width; ++row) {
        std::int64_t* sum =
            &layer.values[std::size_t{2} * ((rows.first + row) * layer.count[fast] + columns.first)];
        const Complex in_row = rows.weights[row] * value;
        for (const double weight : columns.weights) {
          *sum++ += std::llrint(weight * in_row.real());
          *sum++ += std::llrint(weight * in_row.imag());
        }
      }
    }
  }
  for (Layer& layer : layers) ranks.sum(std::span(layer.values));
  std::erase_if(layers,
                [](const Layer& layer) { return std::ranges::all_of(layer.values, std::logical_not{}); });
  return layers;
}

const Complex* phases_for(const Layer& layer, int axis, const Nodes::Phases& phases, const Mirrors& mirrors) {
  return &phases[mirrors[axis] && mirrors[axis]->reverses(layer.part, axis) ? 1 : 0][layer.first[axis]];
}

/// Layers summed along z, as they are for all directions of a ring.
struct Plane {
  const Layer* layer = nullptr;  // the first of them
  std::vector<Complex> values;
};

/// The two faces normal to z fall on one plane.
std::vector<Plane> summed_over_z(const std::vector<Layer>& layers, const Nodes::Phases& z_phases,
                                 const Mirrors& mirrors) {
  std::vector<Plane> planes;
  for (const Layer& layer : layers) {
    auto plane = std::ranges::find_if(planes, [&](const Plane& other) {
      return other.layer->part == layer.part && other.layer->first[0] == layer.first[0] &&
             other.layer->first[1] == layer.first[1];
    });
    if (plane == planes.end()) plane = planes.insert(plane, Plane{&layer});
    plane->values.resize(static_cast<std::size_t>(layer.count[0]) * layer.count[1]);
    const Complex* phases = phases_for(layer, 2, z_phases, mirrors);
    const std::int64_t* value = layer.values.data();
    for (int z = 0; z < layer.count[2]; ++z) {
      for (Complex& sum : plane->values) {
        sum += times(phases[z], {static_cast<double>(value[0]), static_cast<double>(value[1])});
        value += 2;
      }
    }
  }
  return planes;
}

/// N and L for the directions at phi and at -phi, which share the sums along x.
std::array<std::array<Complex, 6>, 2> summed_over_planes(const std::vector<Plane>& planes,
                                                         const std::array<Nodes, 3>& nodes,
                                                         const Mirrors& mirrors, const Vec3& wave_vector) {
  const Nodes::Phases x_phases = nodes[0].phases(wave_vector[0]);
  const Nodes::Phases y_phases = nodes[1].phases(wave_vector[1]);
  std::array<std::array<Complex, 6>, 2> sums{};
  for (const auto& [layer, values] : planes) {
    const Complex* along_x = phases_for(*layer, 0, x_phases, mirrors);
    const Complex* along_y = phases_for(*layer, 1, y_phases, mirrors);
    const Complex* value = values.data();
    for (int y = 0; y < layer->count[1]; ++y) {
      Complex row;
      for (int x = 0; x < layer->count[0]; ++x) row += times(along_x[x], *value++);
      sums[0][layer->part] += times(along_y[y], row);
      sums[1][layer->part] += times(std::conj(along_y[y]), row);
    }
  }
  return sums;
}

}  // namespace

int sphere_rings(const Box& box, const Mirrors& mirrors, double frequency) {
  const Box whole = with_images(box, mirrors);
  return SpherePattern::rings_for(pi * frequency / c0 * norm(whole.max - whole.min));
}

SpherePattern sphere_transform(const SurfaceCurrents& currents, const Box& box, const Mirrors& mirrors,
                               double frequency, const Communicator& ranks) {
  const double k = 2 * pi * frequency / c0;
  const Vec3 center = center_of(with_images(box, mirrors));
  std::array<Nodes, 3> nodes;
  for (const int a : axes)
    nodes[a] = {{box.min[a], box.max[a]}, pi / (2 * k), center[a], mirrors[a].has_value()};
  const double scale = currents.fixed_point_scale(ranks);
  const std::vector<Layer> layers = spread(currents, nodes, scale, ranks);

  SpherePattern pattern{sphere_rings(box, mirrors, frequency), {}};
  const auto values_of = [&](int ring) {
    std::vector<double> values(std::size_t{4} * pattern.columns());
    const double theta = pattern.theta_of(ring);
    const std::vector<Plane> planes =
        summed_over_z(layers, nodes[2].phases(k * std::cos(theta * degree)), mirrors);
    const auto store = [&](int column, const std::array<Complex, 6>& sums) {
      const FarVector field = radiated_by(sums, frame_at(theta, pattern.phi_of(column)), k, scale);
      double* value = &values[std::size_t{4} * column];
      for (const double part : {field.theta.real(), field.theta.imag(), field.phi.real(), field.phi.imag()})
        *value++ += part;
    };
    for (int column = 0; column <= pattern.rings; ++column) {
      const auto sums =
          summed_over_planes(planes, nodes, mirrors, k * frame_at(theta, pattern.phi_of(column)).radial);
      store(column, sums[0]);
      if (column % pattern.rings != 0) store(pattern.columns() - column, sums[1]);
    }
    return values;
  };
  // The ranks take a ring each, and the root collects those.
  if (ranks.is_root()) pattern.samples.reserve(static_cast<std::size_t>(pattern.rings) * pattern.columns());
  for (int first = 0; first < pattern.rings; first += ranks.size()) {
    const int count = std::min(ranks.size(), pattern.rings - first);
    const std::vector<double> own =
        ranks.rank() < count ? values_of(first + ranks.rank()) : std::vector<double>{};
    for (int rank = 0; rank < count; ++rank) {
      const std::vector<double> values = relayed(ranks, own, rank, 0);
      for (std::size_t i = 0; i < values.size(); i += 4)
        pattern.samples.push_back({{values[i], values[i + 1]}, {values[i + 2], values[i + 3]}});
    }
  }
  return pattern;
}

}  // namespace yeenest
