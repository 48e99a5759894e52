#include "src/geometry/shared_mesh.hpp"

#include <cstring>

#include "decomposition/subset.hpp"
#include "src/base/free_memory.hpp"
#include "src/geometry/rotation.hpp"

namespace yeenest {
namespace {

using Triangles = std::vector<Triangle>;

// A Mesh has a std::vector, which programs read, and which no allocator can put in shared memory. But the
// usual libraries keep a vector as three pointers, and a constant one that is never destroyed only reads
// them. So those are pointed at the shared triangles. With any other library each rank has a copy.
using Pointers = std::array<const Triangle*, 3>;  // to the start, the end, and the end of the capacity

bool is_three_pointers() {
  Triangles probe;
  probe.reserve(2);
  probe.emplace_back();
  const Pointers expected{probe.data(), probe.data() + 1, probe.data() + probe.capacity()};
  return sizeof(Triangles) == sizeof expected &&
         std::memcmp(static_cast<const void*>(&probe), &expected, sizeof expected) == 0;
}

/// The deleter of a shared mesh's triangles, and so the owner of all that goes with them.
struct Keeper {
  void operator()(Triangles* triangles) const {
    if (is_three_pointers()) std::construct_at(triangles);
    std::default_delete<Triangles>()(triangles);
  }

  std::shared_ptr<const std::byte> bytes;
  std::optional<IndexedSurface> surface = {};
  std::map<Vec3, Mesh> turned = {};
};

Keeper* keeper_of(const Mesh& mesh) { return std::get_deleter<Keeper>(mesh.triangles); }

/// The first rank's triangles, turned if there is a rotation.
Mesh shared_copy(const Communicator& machine, const Mesh& mesh, const std::optional<Rotation>& rotation) {
  const std::size_t count = machine.sum(machine.is_root() ? std::ssize(*mesh.triangles) : 0);
  Keeper keeper{shared_bytes(machine, count * sizeof(Triangle), [&](std::byte* bytes) {
    const std::span copy(reinterpret_cast<Triangle*>(bytes), count);
    std::ranges::copy(*mesh.triangles, copy.begin());
    if (!rotation) return;
    for (Triangle& triangle : copy) std::ranges::transform(triangle, triangle.begin(), *rotation);
  })};
  const auto* const first = reinterpret_cast<const Triangle*>(keeper.bytes.get());
  const Pointers pointers{first, first + count, first + count};
  const std::shared_ptr<Triangles> triangles(std::make_unique<Triangles>().release(), std::move(keeper));
  if (is_three_pointers()) {
    std::memcpy(static_cast<void*>(triangles.get()), &pointers, sizeof pointers);
  } else {
    triangles->assign(first, first + count);
  }
  return {triangles};
}

void add_surface(const Communicator& machine, const Mesh& mesh) {
  const std::size_t count = mesh.triangles->size();
  keeper_of(mesh)->surface.emplace(
      shared_bytes(machine, IndexedSurface::bytes_for(count),
                   [&](std::byte* bytes) { IndexedSurface::build(*mesh.triangles, bytes); }),
      count);
}

}  // namespace

Mesh share_mesh(const Communicator& machine, Mesh mesh, const std::set<Vec3>& rotations) {
  return_free_memory();
  mesh = shared_copy(machine, mesh, std::nullopt);
  return_free_memory();
  std::vector<double> angles;
  for (const Vec3& degrees : rotations) angles.insert(angles.end(), degrees.begin(), degrees.end());
  machine.broadcast(angles, 0);
  for (std::size_t at = 0; at < angles.size(); at += 3) {
    const Vec3 degrees{angles[at], angles[at + 1], angles[at + 2]};
    if (degrees != Vec3{}) keeper_of(mesh)->turned[degrees] = shared_copy(machine, mesh, Rotation(degrees));
    add_surface(machine, turned_mesh(mesh, degrees));
    return_free_memory();
  }
  return mesh;
}

bool is_shared(const Mesh& mesh) { return keeper_of(mesh) != nullptr; }

std::optional<Mesh> shared_turn(const Mesh& mesh, const Vec3& degrees) {
  const Keeper* keeper = keeper_of(mesh);
  if (keeper != nullptr && degrees == Vec3{}) return mesh;
  if (keeper != nullptr && keeper->turned.contains(degrees)) return keeper->turned.at(degrees);
  return std::nullopt;
}

Mesh turned_mesh(const Mesh& mesh, const Vec3& degrees) {
  if (degrees == Vec3{}) return mesh;
  if (std::optional<Mesh> known = shared_turn(mesh, degrees)) return std::move(*known);
  Triangles triangles = *mesh.triangles;
  const Rotation rotation(degrees);
  for (Triangle& triangle : triangles) std::ranges::transform(triangle, triangle.begin(), rotation);
  return {std::make_shared<const Triangles>(std::move(triangles))};
}

IndexedSurface surface_of(const Mesh& mesh) {
  const Keeper* keeper = keeper_of(mesh);
  return keeper != nullptr && keeper->surface ? *keeper->surface : IndexedSurface(*mesh.triangles);
}

}  // namespace yeenest
