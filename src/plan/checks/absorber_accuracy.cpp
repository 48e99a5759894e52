#include <fmt/format.h>

#include "src/base/units.hpp"
#include "src/base/vec3.hpp"
#include "src/plan/absorber/absorber_choice.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/scheme/absorber/reflection.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {
namespace {

constexpr double largest_power_error = 0.04;
constexpr double largest_reflection = 0.02;
constexpr const char* tuned_remedy = R"(set boundary.absorber = "tuned", the default of format 2)";

/// The walls as the middle of a model sees them.
class Surroundings {
 public:
  Surroundings(const Inspection& inspection, const AbsorberProfiles& profiles, double time_step)
      : walls_(absorbing_walls(inspection.model, inspection.scene)),
        profiles_(profiles),
        time_step_(time_step),
        middle_(middle_of(inspection)) {}

  const std::vector<AbsorbingWall>& walls() const { return walls_; }

  WallResponse response(const AbsorbingWall& wall, double frequency) const {
    return {profiles_[wall.axis][wall.side], wall.cells, wall.cell_size, time_step_, frequency};
  }

  double distance(const AbsorbingWall& wall) const {
    return std::max(std::abs(wall.face - middle_[wall.axis]), wall.cell_size);
  }

  double nearest() const {
    return distance(std::ranges::min(walls_, {}, [&](const AbsorbingWall& wall) { return distance(wall); }));
  }

  /// In the power of a small dipole along the worst axis, if no wall were nearer than `room`. The error
  /// changes sign with the distance, so a second dipole stands a little nearer.
  double power_error(double frequency, double room = 0) const {
    double worst = 0;
    for (const double share : {1.0, 0.85}) {
      Vec3 errors{};
      for (const AbsorbingWall& wall : walls_) {
        const auto [normal, along] =
            response(wall, frequency).power_errors(share * std::max(room, distance(wall)));
        for (const int a : axes) errors[a] += a == wall.axis ? normal : along;
      }
      for (const double error : errors) worst = std::max(worst, std::abs(error));
    }
    return worst;
  }

  double room_for(double frequency) const {
    double room = nearest();
    for (int tries = 0; tries < 100; ++tries) {
      room *= 1.1;
      if (std::max(power_error(frequency, room), power_error(frequency, 1.25 * room)) <
          largest_power_error / 2)
        break;
    }
    return room;
  }

 private:
  /// Of the sources, the ports and the objects that stay clear of the absorber.
  static Vec3 middle_of(const Inspection& inspection) {
    const Box interior = inspection.hierarchy().interior_bounds();
    Box all_of_them{interior.max, interior.min};
    const auto include = [&](const Box& box) {
      if (!contains(interior, box)) return;
      for (const int a : axes) {
        all_of_them.min[a] = std::min(all_of_them.min[a], box.min[a]);
        all_of_them.max[a] = std::max(all_of_them.max[a], box.max[a]);
      }
    };
    for (const Body& body : inspection.scene.bodies()) include(body.bounds);
    for (const Port& port : inspection.model.ports) include(port.box);
    for (const CurrentSource& source : inspection.model.currents) include(source.box);
    return center_of(all_of_them);
  }

  std::vector<AbsorbingWall> walls_;
  const AbsorberProfiles& profiles_;
  double time_step_;
  Vec3 middle_;
};

/// The errors are largest at the lowest frequency, but may pass through zero there.
void check_room(const Inspection& inspection, const Surroundings& surroundings, const std::string& key,
                std::vector<double> frequencies, const char* results) {
  std::ranges::sort(frequencies);
  for (double next = 0; const double frequency : frequencies) {
    if (frequency < next) continue;
    next = 1.2 * frequency;
    const double error = surroundings.power_error(frequency);
    if (!(error > largest_power_error)) continue;
    const Case& model = inspection.model;
    const auto rounded = [&](double length) {
      return show_length(model, std::stod(fmt::format("{:.1e}", length)));
    };
    inspection.warn(
        Code{"absorber_too_close"}, key,
        fmt::format(
            "at {} the absorber, {} from the model's middle, can put {} off by {}; leave {} on each side{}",
            with_prefix(frequency, "Hz"), rounded(surroundings.nearest()), results,
            error < 1 ? fmt::format("{:.0f}%", 100 * error) : "over 100%",
            rounded(surroundings.room_for(frequency)),
            absorber_of(model) == Absorber::classic
                ? fmt::format(", or {}, which needs less", tuned_remedy)
                : ", or raise boundary.pml_cells and enlarge the grid by as much"));
    return;
  }
}

/// Plane ports that are all driven measure what comes back, and take it out.
void check_guides(const Inspection& inspection, const Surroundings& surroundings, const PlacedPorts& ports) {
  const Case& model = inspection.model;
  if (!model.s_parameters || (model.s_parameters->excite.empty() && !model.s_parameters->together &&
                              std::ranges::none_of(ports, &PlacedPort::has_branches)))
    return;
  const double lowest = model.s_parameters->frequencies.front();
  for (const AbsorbingWall& wall : surroundings.walls()) {
    const double reflection = surroundings.response(wall, lowest).reflection();
    if (!wall.is_guide || reflection < largest_reflection) continue;
    inspection.warn(
        Code{"absorber_reflects"}, "s_parameters.frequencies",
        fmt::format("at {} the absorber at {} reflects {:.0f}% of a wave that is guided into it; {}",
                    with_prefix(lowest, "Hz"), wall.name(), 100 * reflection,
                    absorber_of(model) == Absorber::classic ? tuned_remedy : "raise boundary.pml_cells"));
    return;
  }
}

/// The wavenumbers along the Bloch walls of the diffraction orders that travel at a frequency, and of the
/// next.
std::vector<double> order_wavenumbers(const Inspection& inspection, double frequency) {
  const Grid& root = inspection.hierarchy().root();
  IndexBox orders = IndexBox::at({});
  for (const int a : axes) {
    if (!root.axis[a].periodic() || root.axis[a].cells() == 1) continue;
    const auto most = static_cast<int>(frequency / c0 * extent(root.bounds(), a)) + 1;
    orders = orders.with_range(a, -most, most + 1);
  }
  std::vector<double> wavenumbers;
  orders.for_each([&](const Index3& order) {
    Vec3 along{};
    for (const int a : axes)
      along[a] = (std::remainder(root.lattice.lag[a], 2 * pi) + 2 * pi * order[a]) / extent(root.bounds(), a);
    wavenumbers.push_back(norm(along));
  });
  return wavenumbers;
}

/// A wave that grazes the absorber is hardly absorbed.
void check_orders(const Inspection& inspection, const Surroundings& surroundings) {
  std::vector<double> spoiled;
  double worst = 0;
  for (const double frequency : frequencies_of(inspection.model)) {
    double echo = 0;
    for (const AbsorbingWall& wall : surroundings.walls()) {
      const WallResponse response = surroundings.response(wall, frequency);
      for (const double along : order_wavenumbers(inspection, frequency))
        echo = std::max(echo, response.echo(along, surroundings.distance(wall)));
    }
    if (echo > largest_reflection) spoiled.push_back(frequency);
    worst = std::max(worst, echo);
  }
  if (spoiled.empty()) return;
  const auto [lowest, highest] = std::ranges::minmax(spoiled);
  inspection.warn(
      Code{"absorber_reflects"}, "floquet.wavevector",
      fmt::format(
          "at {}{} a diffraction order grazes the absorber or dies away too slowly, and up to {:.0f}% of it "
          "comes back; raise boundary.pml_cells, and leave more room",
          lowest == highest
              ? ""
              : fmt::format("{} frequencies from {} to ", spoiled.size(), with_prefix(lowest, "Hz")),
          with_prefix(highest, "Hz"), 100 * std::min(worst, 1.0)));
}

}  // namespace

void check_absorber_accuracy(const Inspection& inspection, const PlacedPorts& ports,
                             const AbsorberProfiles& profiles, double time_step) {
  const Case& model = inspection.model;
  if (!inspection.hierarchy().has_absorber() || waveforms_of(model).empty()) return;
  const Surroundings surroundings(inspection, profiles, time_step);
  if (inspection.hierarchy().field_copies() > 1) return check_orders(inspection, surroundings);
  check_guides(inspection, surroundings, ports);
  const bool has_guide = std::ranges::any_of(surroundings.walls(), &AbsorbingWall::is_guide);
  if (model.far_field) {
    check_room(inspection, surroundings, "far_field.frequencies", model.far_field->frequencies,
               model.plane_waves.empty() ? "the radiated power and the directivity"
                                         : "`radiated_power`, though not the cross-section,");
  } else if (has_passive_wall(profiles) && !has_guide) {
    check_room(inspection, surroundings, "boundary", frequencies_of(model), "the spectra");
  } else if (is_free_antenna(model, inspection.scene)) {
    check_room(inspection, surroundings, "s_parameters.frequencies", model.s_parameters->frequencies,
               "the radiation resistance");
  }
}

}  // namespace yeenest
