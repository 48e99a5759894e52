#include "src/plan/checks/wave_port.hpp"

#include <fmt/format.h>

#include "src/base/agree.hpp"
#include "src/base/units.hpp"
#include "src/base/vec3.hpp"
#include "src/modes/aperture_modes.hpp"

namespace yeenest {
namespace {

/// Shares of the mode's energy, of which each may put the results off by about as much.
constexpr double largest_frame_share = 0.02;
constexpr double largest_change = 0.01;

/// The lossless mode is wrong by about a tenth of this difference in loss tangent, squared.
constexpr double largest_loss_spread = 0.2;

/// Its window, the cell behind it and the two in front; open at the sides.
Box space_of(const Hierarchy& hierarchy, const Aperture& aperture) {
  const Grid& grid = hierarchy[aperture.grid];
  return grown(grid.bounds_of(aperture.space() & grid.cells()), -grid.tolerance);
}

void check_window(const Inspection& inspection, const WavePort& port) {
  const Port& declared = port.declared();
  const Aperture& aperture = port.aperture();
  const Hierarchy& hierarchy = inspection.hierarchy();
  const double tolerance = hierarchy[aperture.grid].tolerance;
  const auto is_flat = [&](int a) { return extent(declared.box, a) <= tolerance; };
  if (std::ranges::count_if(axes, is_flat) != 1)
    inspection.refuse(Code{"wave_port_shape"}, declared.key,
                      "a wave port is a rectangle: `min` and `max` must agree along just one axis");
  const std::string way = fmt::format("{}{}", aperture.facing > 0 ? "+" : "-", axis_name(aperture.normal));
  switch (aperture.fault(hierarchy)) {
    case Aperture::Fault::none:
      break;
    case Aperture::Fault::in_absorber:
      inspection.refuse(Code{"in_absorber"}, declared.key,
                        "lies in the absorber; move it or enlarge the grid");
    case Aperture::Fault::no_room:
      inspection.refuse(
          Code{"wave_port_room"}, declared.key,
          fmt::format("faces {}, where it needs two cells before the absorber or the wall, and it "
                      "cannot lie on a periodic wall; move it, or set `facing`",
                      way));
    case Aperture::Fault::meets_interface:
      inspection.refuse(
          Code{"wave_port_room"}, declared.key,
          "is too near the interface of a subgrid; leave two cells in front of it and behind it, "
          "and one at its sides");
  }
  for (const Aperture& other : inspection.scene.apertures()) {
    if (&other >= &aperture || !overlap(space_of(hierarchy, other), space_of(hierarchy, aperture))) continue;
    // Two may face each other across three cells.
    if (other.normal == aperture.normal && other.grid == aperture.grid && other.facing != aperture.facing &&
        (other.node() - aperture.node()) * aperture.facing > 2)
      continue;
    inspection.refuse(
        Code{"ports_coincide"}, declared.key,
        fmt::format("overlaps {}, the cell behind it or the two in front; for several modes, give "
                    "the ports the same `min` and `max`",
                    inspection.model.ports[other.ports.front()].key));
  }
  const Box plane = flattened(declared.box, aperture.normal, aperture.box.min[aperture.normal]);
  warn_if_snapped(inspection.model, declared.key, declared.box, plane, tolerance, inspection.found);
}

/// The frame would short the period.
void check_periodic_walls(const Inspection& inspection, const WavePort& port) {
  const Grid& grid = inspection.hierarchy()[port.grid()];
  for (const CrossSection::Edge& edge : port.line()->section().edges) {
    const int a = edge.component;
    if (!edge.ends_on_frame || !grid.axis[a].periodic() ||
        port.aperture().window.size(a) < grid.axis[a].cells())
      continue;
    inspection.refuse(Code{"wave_port_shape"}, port.declared().key,
                      fmt::format("spans the periodic axis {} with an open line, but its frame is metal; use "
                                  "pmc or pec walls, or a plane port",
                                  axis_name(a)));
  }
}

std::string fault_text(ModeFault fault, int mode) {
  switch (fault) {
    case ModeFault::none:
    case ModeFault::covered:
      break;
    case ModeFault::negative_permittivity:
      return "has a material whose permittivity is not positive over the band; let the line begin without it";
    case ModeFault::unconverged:
      return "has modes that could not be solved for; change its window or its cells a little";
    case ModeFault::too_few:
      return fmt::format("has too few cells for mode {}; refine the grid", mode);
    case ModeFault::complex_mode:
      return "has one of a pair of complex modes, which carry no power; choose another `mode`";
    case ModeFault::lost:
      return "has a mode that turns into another within the band; narrow the band, or the window, as to the "
             "vias of a coplanar line";
  }
  return "is all metal, on it or within two cells in front; let a line or a guide run from it, or set "
         "`facing`";
}

class LineInspector {
 public:
  LineInspector(const Inspection& inspection, const WavePort& port)
      : inspection_(inspection),
        port_(port),
        line_(*port.line()),
        section_(line_.section()),
        mode_(line_.set().modes[port.place()]),
        energies_(section_.across_line.capacitance * mode_.voltages.col(0).array().square()) {
    energies_ /= energies_.sum();
  }

  void check_cells() const {
    const double highest = line_.band().high;
    if (line_.constants(port_.place(), {highest}).propagation.imag() * section_.cell_size < pi / 2) return;
    inspection_.refuse(
        Code{"frequency_too_high"}, key(),
        fmt::format("has under four cells per wavelength along its line at {}; refine the grid",
                    with_prefix(highest, "Hz")));
  }

  bool is_driven() const {
    const std::optional<SParameterSettings>& settings = inspection_.model.s_parameters;
    return settings &&
           (settings->excite.empty() ||
            std::ranges::count(settings->excite, &port_.declared() - inspection_.model.ports.data() + 1) > 0);
  }

  void check_cutoff() const {
    const double cutoff = line_.cutoff(port_.place());
    if (const auto& far_field = inspection_.model.far_field;
        far_field && is_driven() && std::ranges::min(far_field->frequencies) <= cutoff)
      inspection_.refuse(Code{"below_cutoff"}, "far_field.frequencies",
                         fmt::format("{} carries no power below {}, and so has no gain there; raise them, or "
                                     "leave it out of `excite`",
                                     key(), with_prefix(cutoff, "Hz")));
    if (!inspection_.model.s_parameters || cutoff < inspection_.model.s_parameters->frequencies.front())
      return;
    inspection_.warn(
        Code{"below_cutoff"}, key(),
        fmt::format("mode {} is cut off below {}: there it carries no power and its impedance is "
                    "imaginary, so its S-parameters can exceed 1",
                    mode_.number, with_prefix(cutoff, "Hz")));
  }

  /// A degenerate partner is another polarisation, which most users of a round guide leave out on purpose.
  void check_other_modes() const {
    const auto has_port = [&](const Mode& mode) {
      return std::ranges::any_of(port_.aperture().ports,
                                 [&](int port) { return inspection_.model.ports[port].mode == mode.number; });
    };
    const std::vector<Mode>& modes = line_.set().modes;
    for (std::size_t place = 0; place < modes.size() && inspection_.model.s_parameters; ++place) {
      const Mode& other = modes[place];
      const auto is_partner = [&](const Mode& mode) {
        return has_port(mode) && mode.cluster == other.cluster;
      };
      if (has_port(other) || is_of_frame(other) ||
          (!other.is_line && (line_.conductors().is_open || std::ranges::any_of(modes, is_partner))))
        continue;
      const double cutoff = line_.cutoff(place);
      if (cutoff > inspection_.model.s_parameters->frequencies.back()) continue;
      return inspection_.warn(
          Code{"other_modes"}, key(),
          fmt::format(
              "mode {0} can carry power too{1}, which is absorbed and not counted; to count it, add a port "
              "with the same window and mode = {0}",
              other.number, cutoff > 0 ? " above " + with_prefix(cutoff, "Hz") : ""));
    }
  }

  /// A frame at a radius r changes the capacitance of a line by about its energy per metre there, times r.
  void check_frame() const {
    Vec3 centre{};
    for (Eigen::Index e = 0; const CrossSection::Edge& edge : section_.edges)
      centre = centre + energies_[e++] * edge.position;
    double share = 0;
    for (Eigen::Index e = 0; e < section_.size(); ++e) {
      const CrossSection::Edge& edge = section_.edges[e];
      if (edge.ends_on_frame) share += energies_[e] / edge.length * norm(edge.position - centre);
    }
    if (share < largest_frame_share) return;
    inspection_.warn(
        Code{"window_too_small"}, key(),
        mode_.is_line || share < 20 * largest_frame_share
            ? fmt::format(
                  "its mode reaches the frame of its window, which counts as metal, and so is off by about "
                  "{:.0f}%; enlarge the window",
                  100 * share)
            : "its mode is that of its window's frame, which counts as metal, and no line in front of it "
              "carries that; "
              "check the window, `facing` and `mode`");
  }

  /// Where the frame alone joins two planes, the line has none. A wave between them that is slower than the
  /// mode then takes its power.
  void check_leak() const {
    const Aperture& aperture = port_.aperture();
    const double index =
        line_.constants(port_.place(), {line_.middle()}).propagation.imag() * c0 / (2 * pi * line_.middle());
    std::map<int, double> permittivities;  // next to each bare node
    for (Eigen::Index e = 0; e < section_.size(); ++e) {
      for (const int node : section_.edges[e].nodes) permittivities[node] = section_.permittivity[e];
    }
    for (const int a : across(aperture.normal)) {
      for (const int side : {0, 1}) {
        std::optional<double> least;  // since the last metal
        bool leaks = false;
        aperture.window.nodes().layer(a, aperture.window.end(a, side)).for_each([&](const Index3& site) {
          const int node = section_.node_at(site);
          if (!section_.is_bare_node[node]) {
            leaks = leaks || (least && std::isfinite(*least) && *least > 1.02 * index * index);
            least = HUGE_VAL;
          } else if (least && permittivities.contains(node)) {
            least = std::min(*least, permittivities[node]);
          }
        });
        if (!leaks) continue;
        return inspection_.warn(
            Code{"line_leaks"}, key(),
            "only its frame joins the grounds of its line, which leaks into the space between them, so its "
            "mode may be far from the line's; join them by vias, and end the window at those");
      }
    }
  }

  void check_uniform() const {
    double change = 0;
    for (Eigen::Index e = 0; const CrossSection::Edge& edge : section_.edges)
      change += energies_[e++] * std::abs(edge.change);
    if (!section_.metal_changes_at && change < largest_change) return;
    inspection_.warn(
        Code{"line_not_uniform"}, key(),
        fmt::format("its line changes within two cells{}, so its mode is not the line's; let the line "
                    "run straight from the port for two cells or more",
                    section_.metal_changes_at
                        ? ", as at " + show_point(inspection_.model, *section_.metal_changes_at)
                        : ""));
  }

  void check_accuracy() const {
    const Eigen::ArrayXcd admittances = section_.across_line.admittance({line_.band().low});
    const Eigen::ArrayXd angles = pi / 2 - admittances.arg();
    const double mean = (energies_ * angles).sum();
    const bool is_lossy = 2 * std::sqrt((energies_ * (angles - mean).square()).sum()) > largest_loss_spread;
    if (!is_lossy && line_.set().misfit < largest_change) return;
    inspection_.warn(
        Code{"mode_inexact"}, key(),
        is_lossy ? fmt::format("at {} the loss in its line is so uneven that it reshapes the mode, which "
                               "is found without loss; let the line begin with less",
                               with_prefix(line_.band().low, "Hz"))
                 : fmt::format("its mode changes so fast over the band that it is known only to {:.0f}%; "
                               "narrow the band or the window",
                               100 * line_.set().misfit));
  }

 private:
  bool is_of_frame(const Mode& mode) const {
    const Conductors& conductors = line_.conductors();
    return mode.is_line && conductors.bare_frame &&
           std::abs(loop_around(section_, conductors, *conductors.bare_frame).dot(mode.currents.col(0))) >
               0.5;
  }

  const std::string& key() const { return port_.declared().key; }

  const Inspection& inspection_;
  const WavePort& port_;
  const ApertureModes& line_;
  const CrossSection& section_;
  const Mode& mode_;
  Eigen::ArrayXd energies_;  // each edge's share
};

void check_line(const Inspection& inspection, const WavePort& port) {
  check_periodic_walls(inspection, port);
  if (const ModeFault fault = port.line()->set().fault; fault != ModeFault::none)
    inspection.refuse(Code{"no_such_mode"}, port.declared().key, fault_text(fault, port.declared().mode));
  const LineInspector inspector(inspection, port);
  inspector.check_cells();
  inspector.check_cutoff();
  inspector.check_frame();
  inspector.check_accuracy();
  if (&inspection.model.ports[port.aperture().ports.front()] != &port.declared()) return;
  inspector.check_leak();
  inspector.check_uniform();
  inspector.check_other_modes();
}

}  // namespace

/// As yet only the rank that has solved a line has it.
void check_wave_port(const Inspection& inspection, const WavePort& port) {
  check_window(inspection, port);
  Diagnostics own(inspection.model);
  if (port.line() != nullptr)
    own.attempt([&] { check_line({inspection.model, inspection.scene, inspection.ranks, own}, port); });
  for (Diagnostic& warning : gather_diagnostics(inspection.ranks, own.warnings()))
    inspection.found.warn(std::move(warning));
  agree<InputError>(inspection.ranks, [&] { own.throw_mistakes(); });
}

void check_clear_of_apertures(const Inspection& inspection, const std::string& key, const Gap& gap) {
  for (const Aperture& aperture : inspection.scene.apertures()) {
    const IndexBox behind = aperture.back().edges(gap.direction);
    const auto is_within = [&](const Gap::Edge& edge) {
      return edge.grid == aperture.grid && behind.contains(edge.site);
    };
    if (std::ranges::none_of(gap.edges, is_within)) continue;
    inspection.refuse(Code{"ports_coincide"}, key,
                      fmt::format("lies in the window of {}, or in the cell behind it; move it",
                                  inspection.model.ports[aperture.ports.front()].key));
  }
}

}  // namespace yeenest
