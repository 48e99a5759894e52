#pragma once

#include <vector>

#include "src/grid/hierarchy.hpp"
#include "src/materials/scene/body.hpp"

namespace yeenest {

/// The window of one or more wave ports. The model ends there: the cells behind it are pmc, and its frame is
/// pec. So only the ports' termination lets power through.
struct Aperture {
  int grid = 0;  ///< the finest that holds it
  int normal = 0;
  int facing = 1;
  IndexBox window;         ///< cells; it has none along the normal
  Box box;                 ///< the same, in metres
  std::vector<int> ports;  ///< their indices in the case

  int node() const { return window.lo[normal]; }

  /// The layer of cells next to it, on the side that it faces and on the other.
  IndexBox front() const { return window.layer(normal, facing > 0 ? node() : node() - 1); }
  IndexBox back() const { return window.layer(normal, facing > 0 ? node() - 1 : node()); }

  /// The cell behind it and the two in front.
  IndexBox space() const {
    return window.with_range(normal, node() - (facing > 0 ? 1 : 2), node() + (facing > 0 ? 2 : 1));
  }

  /// Why it cannot be where it is.
  enum class Fault { none, in_absorber, no_room, meets_interface };
  Fault fault(const Hierarchy& hierarchy) const;

  /// Those of a component in its plane, frame included.
  IndexBox edges(int component) const { return window.edges(component); }

  /// Whether one of those edges is part of the frame. A pmc wall takes the frame's place.
  bool is_in_frame(const Hierarchy& hierarchy, int component, const Index3& site) const;
};

bool has_aperture(const Port& port);

/// A window that cannot work is placed all the same, for the checks to refuse.
std::vector<Aperture> find_apertures(const Case& model, const Hierarchy& hierarchy,
                                     const std::vector<Body>& bodies);

}  // namespace yeenest
