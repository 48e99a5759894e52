#include "src/plan/job_memory.hpp"

#include <set>

#include "src/case/read_together.hpp"
#include "src/geometry/shared_mesh.hpp"
#include "src/plan/checks/record_memory.hpp"
#include "src/plan/memory_estimate.hpp"
#include "src/plan/plan.hpp"
#include "src/ports/port_monitor.hpp"
#include "src/ports/wave_lines.hpp"
#include "src/sources/waveforms.hpp"

namespace yeenest {
namespace {

constexpr double bytes_per_body = sizeof(Object) + sizeof(Body) + 150;  // with its solid and its index
constexpr double bytes_per_grid = 3500;  // its declaration, its cost and its report, without its lines
constexpr double bytes_per_block =
    16000;  // its schedule, its halo and its interface, beside what goes with its size
constexpr double packed_sum_bytes = 44;

// For each cell of a wave port's window.
constexpr double line_bytes = 400;
constexpr double termination_bytes = 400;
constexpr double mode_search_bytes = 3000;

double count(const auto& items) { return static_cast<double>(items.size()); }

/// Every rank has all grids and objects. Copies share their triangles, and their surface.
double scene_bytes(const Scene& scene) {
  double bytes = bytes_per_body * count(scene.bodies());
  for (const Grid& grid : scene.hierarchy().grids()) {
    bytes += bytes_per_grid;
    for (const Axis& axis : grid.axis) bytes += 2 * sizeof(double) * count(axis.lines());
  }
  std::set<const void*> seen;
  const auto own_mesh = [](const Geometry& shape) {
    const auto* mesh = std::get_if<Mesh>(&shape);
    return mesh == nullptr || is_shared(*mesh) ? nullptr : mesh;
  };
  for (const Body& body : scene.bodies()) {
    for (const Mesh* mesh : {own_mesh(body.object->shape), own_mesh(body.shape)}) {
      if (mesh != nullptr && seen.insert(mesh->triangles.get()).second) bytes += triangle_bytes(*mesh);
    }
    if (const Mesh* mesh = own_mesh(body.shape); mesh != nullptr && seen.insert(body.solid.get()).second)
      bytes += surface_bytes(*mesh);
  }
  return bytes;
}

void add_records(const Plan& plan, const Partition& partition, const Report& report,
                 std::vector<double>& bytes) {
  const PlacedPorts& ports = plan.placement().ports;
  double common = 0;
  double while_written = 0;
  for (const RecordMemory& record : record_memory(plan.model(), report)) {
    common += record.per_rank;
    while_written = std::max(while_written, record.while_written);
    bytes.front() += record.on_root;
    for (int number = 1; record.per_channel > 0 && number <= std::ssize(ports); ++number)
      bytes[PortMonitor::keeper_of(number, partition.ranks())] +=
          record.per_channel * static_cast<double>(ports[number - 1]->channels());
    if (record.points == nullptr) continue;
    for (const Vec3& point : *record.points)
      bytes[rank_at(plan.scene().hierarchy().root(), partition, point)] += record.per_point;
  }
  if (plan.cell() != nullptr && plan.time_step() > 0) {
    const double samples = sure_steps(plan.model(), report) /
                           static_cast<double>(plan.dft_interval(frequencies_of(plan.model())));
    common += samples * 4 * sizeof(double) * std::ceil(count(plan.cell()->waves()) / count(bytes));
  }
  for (double& own : bytes) own += common + while_written;
}

/// The sums that wait to be sent, and the lines of wave ports.
void add_ports(const Plan& plan, const Partition& partition, const Report& report,
               std::vector<double>& bytes) {
  const Hierarchy& hierarchy = plan.scene().hierarchy();
  const auto batch = static_cast<double>(std::min(PortMonitor::batch, report.steps.value_or(INT64_MAX)));
  for (const auto& port : plan.placement().ports) {
    for (const int rank : partition.owners(hierarchy.root().cells_near(port->box())))
      bytes[rank] += batch * port_sums * packed_sum_bytes * static_cast<double>(port->channels());
  }
  std::vector<double> searching(bytes.size());
  for (std::size_t index = 0; const Aperture& aperture : plan.scene().apertures()) {
    const auto cells = static_cast<double>(aperture.front().count());
    std::set<int> holders;
    for (const int port : aperture.ports) holders.insert(PortMonitor::keeper_of(port + 1, partition.ranks()));
    for (int rank = 0; rank < std::ssize(bytes); ++rank) {
      const IndexBox& box = partition.box(rank);
      if (holders.contains(rank) || WaveLines::reaches(hierarchy, box, aperture))
        bytes[rank] += cells * line_bytes;
      if (!(hierarchy[aperture.grid].lattice.cells_in(box) & aperture.space()).empty())
        bytes[rank] += cells * termination_bytes;
    }
    double& search = searching[index++ % bytes.size()];
    search = std::max(search, cells * mode_search_bytes);
  }
  // The search is over before the fields take their memory.
  std::ranges::transform(bytes, searching, bytes.begin(), std::ranges::max);
}

}  // namespace

void add_bytes_beside_cells(const Plan& plan, const Partition& partition, Report& report) {
  std::vector<double> bytes;
  const double scene = scene_bytes(plan.scene());
  const Hierarchy& hierarchy = plan.scene().hierarchy();
  for (int rank = 0; rank < partition.ranks(); ++rank) {
    const double blocks =
        count(blocks_in(hierarchy, partition.box(rank), plan.layout())) * hierarchy.field_copies();
    bytes.push_back(static_cast<double>(report.partition[rank].bytes) + scene + blocks * bytes_per_block);
  }
  add_records(plan, partition, report, bytes);
  add_ports(plan, partition, report, bytes);
  const MeshMemory meshes = shared_mesh_memory(plan.model());
  bytes.front() = std::max(bytes.front() + meshes.kept, meshes.while_read);
  for (std::size_t rank = 0; rank < bytes.size(); ++rank) {
    report.partition[rank].bytes = saturated(bytes[rank]);
    report.bytes_per_rank = std::max(report.bytes_per_rank, report.partition[rank].bytes);
  }
}

}  // namespace yeenest
