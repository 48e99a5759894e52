#include <fmt/format.h>

#include <map>

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/case/sections/lumped.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/plan/checks/plane_port.hpp"
#include "src/plan/checks/wave_port.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {
namespace {

void check_gap(const Inspection& inspection, const std::string& key, const Box& asked, const Gap& gap) {
  if (gap.is_in_absorber)
    inspection.refuse(Code{"in_absorber"}, key, "lies in the absorber; move it or enlarge the grid");
  check_clear_of_apertures(inspection, key, gap);
  if (gap.shorted_at) {
    inspection.refuse(
        Code{"gap_shorted"}, key,
        fmt::format("is shorted: its edge at {} lies in or on metal; let it span only the gap between "
                    "two conductors",
                    show_point(inspection.model, *gap.shorted_at)));
  }
  if (gap.edges.empty()) {
    inspection.refuse(
        Code{"gap_empty"}, key,
        fmt::format("is empty: it spans no edge along {}; lengthen it to a cell, or refine the grid there",
                    axis_name(gap.direction)));
  }
  warn_if_snapped(inspection.model, key, asked, gap.box, inspection.hierarchy().root().tolerance,
                  inspection.found);
}

/// What only one kind of port needs. The compiler names a kind that is left out.
void check_kind(const Inspection& inspection, const PlacedPort& port) {
  switch (port.declared().type) {
    case PortType::lumped:
      return;
    case PortType::wave:
      return check_wave_port(inspection, dynamic_cast<const WavePort&>(port));
    case PortType::plane:
      return check_plane_port(inspection, dynamic_cast<const PlanePort&>(port));
  }
}

/// Snapping can pull a gap and its conductor apart. Gaps may also end on each other, or close on themselves.
void warn_of_open_ends(const Inspection& inspection,
                       const std::vector<std::pair<std::string, const Gap*>>& gaps) {
  std::vector<Box> boxes(gaps.size());
  std::ranges::transform(gaps, boxes.begin(), [](const auto& entry) { return entry.second->box; });
  const BoxIndex index(boxes);
  const Grid& root = inspection.hierarchy().root();
  for (const auto& [key, gap] : gaps) {
    if (gap->height() > extent(root.bounds(), gap->direction) - root.tolerance) continue;
    for (const int side : {0, 1}) {
      const Box end = gap->end(side);
      if (index.overlapping(grown(end, root.tolerance)).size() > 1 ||
          touches_metal(inspection.scene, *gap, side))
        continue;
      inspection.warn(Code{"gap_open"}, key,
                      fmt::format("is open: its end at {} touches no metal as meshed; see yeenest preview",
                                  show_point(inspection.model, center_of(end))));
    }
  }
}

void check_joining(const Inspection& inspection, const LumpedPart& part, const Gap& gap) {
  if (gap.is_joined || !gap.is_wide() || part.joined == false) return;
  const std::string obstacle =
      meets_interface(inspection.hierarchy(), gap)
          ? "it meets the interface of a subgrid; move one of them"
          : "it shares some of its edges with another joined part; give them the same box";
  if (part.joined) inspection.refuse(Code{"part_not_joined"}, part.key, "cannot be joined, for " + obstacle);
  if (!part.capacitance || (part.in_series && part.resistance)) return;
  // The loop between two halves of the part has less inductance than this.
  const double inductance = mu0 * norm(gap.box.max - gap.box.min) / 10;
  const double resonance = 1 / (2 * pi * std::sqrt(inductance * *part.capacitance));
  if (resonance > 2 * top_of_band(inspection.model)) return;
  inspection.warn(
      Code{"part_not_joined"}, part.key,
      "is several capacitors side by side, between which a current can ring very long; " +
          (wants_joining(inspection.model, part) ? obstacle : "set joined = true, the default of format 2"));
}

/// A line between two walls is often fed from one wall and loaded on the other, and then S21 has the wrong
/// sign.
void warn_of_opposed_ports(const Inspection& inspection, const PlacedPorts& ports) {
  const Grid& root = inspection.hierarchy().root();
  std::map<std::pair<int, int>, const Port*> fed;  // by the body, and the end of the port that it touches
  for (const auto& port : ports) {
    const Gap* gap = port->gap();
    if (gap == nullptr) continue;
    const int a = gap->direction;
    for (const int side : {0, 1}) {
      const double from_wall = gap->end(1 - side).min[a] - face_of(root.bounds(), a, 1 - side).min[a];
      if (std::abs(from_wall) > root.tolerance || inspection.model.boundary.walls[a][1 - side] != Wall::pec)
        continue;
      const int terminal = port->declared().is_reversed ? 1 - side : side;
      for (const int body : inspection.scene.bodies_near(grown(gap->end(side), root.tolerance))) {
        if (!inspection.scene.bodies()[body].is_metal) continue;
        fed.emplace(std::pair{body, terminal}, &port->declared());
        const auto other = fed.find({body, 1 - terminal});
        if (other == fed.end()) continue;
        const Port& turned = terminal == 0 ? port->declared() : *other->second;
        inspection.found.warn_once(
            Code{"ports_opposed"}, turned.key,
            fmt::format(
                "points from the conductor to the wall, and {} from the wall to the conductor, so the waves "
                R"(between them change sign; for the usual sign give it direction = "{}{}")",
                (terminal == 0 ? *other->second : port->declared()).key, turned.is_reversed ? "" : "-",
                axis_name(turned.direction)));
      }
    }
  }
}

}  // namespace

void check_ports_and_parts(const Inspection& inspection, const PlacedPorts& ports,
                           const std::vector<Gap>& parts) {
  std::vector<std::pair<std::string, const Gap*>> gaps;
  std::map<SiteKey, const Port*> taken;
  for (const auto& port : ports) {
    const Port& declared = port->declared();
    inspection.found.attempt([&] {
      if (const Gap* gap = port->gap()) {
        gaps.emplace_back(declared.key, gap);
        check_gap(inspection, declared.key, declared.box, *gap);
      }
      check_kind(inspection, *port);
      for (const SiteKey& place : port->footprint()) {
        const auto [holder, is_new] = taken.emplace(place, &declared);
        if (is_new) continue;
        inspection.refuse(
            Code{"ports_coincide"}, declared.key,
            fmt::format("lies on the same edges as {}; move or remove one", holder->second->key));
      }
    });
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const LumpedPart& part = inspection.model.lumped[i];
    gaps.emplace_back(part.key, &parts[i]);
    inspection.found.attempt([&] {
      check_gap(inspection, part.key, part.box, parts[i]);
      check_joining(inspection, part, parts[i]);
    });
  }
  if (!inspection.found.mistakes().empty()) return;
  warn_of_open_ends(inspection, gaps);
  if (inspection.model.s_parameters) warn_of_opposed_ports(inspection, ports);
}

}  // namespace yeenest
