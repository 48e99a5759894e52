#pragma once

#include <set>

#include "decomposition/communicator.hpp"
#include "src/geometry/indexed_surface.hpp"

namespace yeenest {

/// The mesh of a machine's first rank, in memory that all its ranks share. It brings along what it becomes by
/// each of that rank's `rotations`, and the surfaces of those. Collective.
Mesh share_mesh(const Communicator& machine, Mesh mesh, const std::set<Vec3>& rotations);

/// Whether it is such a mesh, or one that such a mesh brings along.
bool is_shared(const Mesh& mesh);

/// What a shared mesh becomes by a rotation, if it has brought that along.
std::optional<Mesh> shared_turn(const Mesh& mesh, const Vec3& degrees);

/// Both use what a shared mesh has brought along, and make anything else for this rank alone.
Mesh turned_mesh(const Mesh& mesh, const Vec3& degrees);
IndexedSurface surface_of(const Mesh& mesh);

inline double triangle_bytes(const Mesh& mesh) {
  return static_cast<double>(sizeof(Triangle) * mesh.triangles->size());
}
inline double surface_bytes(const Mesh& mesh) {
  return static_cast<double>(IndexedSurface::bytes_for(mesh.triangles->size()));
}

}  // namespace yeenest
