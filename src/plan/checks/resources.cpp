#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "decomposition/heaviest_cell.hpp"
#include "src/base/agree.hpp"
#include "src/base/limits.hpp"
#include "src/base/units.hpp"
#include "src/case/read_together.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/plan/checks/record_memory.hpp"
#include "src/stability/singular_value.hpp"

namespace yeenest {
namespace {

/// Batch systems and containers bound a job through its control group, or one above it.
double control_group_limit() {
  double least = HUGE_VAL;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool is_unified = line.starts_with("0::");
    if (!is_unified && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path top = is_unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (std::filesystem::path group = line.substr(line.find('/') + 1);; group = group.parent_path()) {
      double bytes = 0;
      if (std::ifstream(top / group / (is_unified ? "memory.max" : "memory.limit_in_bytes")) >> bytes)
        least = std::min(least, bytes);
      if (!group.has_relative_path()) break;
    }
  }
  return least;
}

/// The key that most of the memory goes to, and what to do about it.
struct Use {
  std::string key;
  std::string advice;
};

Use main_use(const Case& model, const Report& report) {
  double total = 0;
  for (const RankReport& rank : report.partition) total += static_cast<double>(rank.bytes);
  const auto bytes_of = [&](const RecordMemory& record) {
    return record.on_all(report.partition.size(), model.ports.size());
  };
  const RecordMemory largest = std::ranges::max(record_memory(model, report), {}, bytes_of);
  if (4 * bytes_of(largest) > total)
    return {largest.key, fmt::format("{} take {} in all, so {}", largest.what,
                                     with_prefix(bytes_of(largest), "B"), largest.remedy)};
  const bool has_spectra =
      model.far_field || std::ranges::any_of(model.fields, [](const FieldRecording& field) {
        return !field.frequencies.empty();
      });
  return {"grid", has_spectra
                      ? "use more machines, fewer cells, or fewer frequencies in [[field]] and [far_field]"
                      : "use more machines or fewer cells"};
}

/// Four digits may not tell a need from a limit.
std::string every_digit(double bytes) {
  return (bytes < static_cast<double>(INT64_MAX) ? with_separators(std::llround(bytes))
                                                 : "over " + with_separators(INT64_MAX)) +
         " bytes";
}

void require_bytes(const Case& model, const Communicator& ranks, double own_bytes, const Use& use) {
  const double needed = ranks.sum_on_machine(own_bytes);
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  rlimit address_space{};
  getrlimit(RLIMIT_AS, &address_space);
  agree<InputError>(ranks, [&] {
    const auto require = [&](double bytes, double available, const char* where) {
      if (bytes <= available) return;
      refuse(model, Code{"out_of_memory"}, use.key,
             fmt::format("needs {} of memory ({}) {}, where the limit is {} ({}); {}",
                         with_prefix(bytes, "B"), every_digit(bytes), where, with_prefix(available, "B"),
                         every_digit(available), use.advice));
    };
    require(needed, std::min(installed, control_group_limit()), "on one machine");
    require(own_bytes, static_cast<double>(address_space.rlim_cur), "in one process");
  });
}

}  // namespace

void require_rank_count(const Case& model, const Grid& root, int ranks) {
  if (ranks < 1 || ranks > limits::ranks)
    throw input_error(Code{"rank_count"}, fmt::format("the number of ranks must be from 1 to {}, and is {}",
                                                      limits::ranks, ranks));
  if (ranks > root.cells().count()) {
    refuse(model, Code{"rank_count"}, "grid",
           fmt::format("its {0} cells cannot be cut into {1} ranks; use at most {0}", root.cells().count(),
                       ranks));
  }
}

void require_memory(const Case& model, const Communicator& ranks, const Report& report) {
  // The root's figure has the meshes of its own machine.
  const bool is_with_root = ranks.sum_on_machine(ranks.is_root() ? 1 : 0) > 0;
  const double mesh_share = shared_mesh_memory(model).kept / ranks.sum_on_machine(1);
  require_bytes(model, ranks,
                static_cast<double>(report.partition[ranks.rank()].bytes) + (is_with_root ? 0 : mesh_share),
                main_use(model, report));
}

void require_room_for_singular_value(const Case& model, const Communicator& ranks, const Grid& grid,
                                     const Partition& partition) {
  require_bytes(model, ranks, singular_value_bytes(grid.lattice.cells_in(partition.box(ranks.rank()))),
                {"grid", "the singular value takes that, so use more machines, or do without it"});
  if (can_index_edges(grid)) return;
  refuse(
      model, Code{"over_limit"}, grid.key,
      fmt::format("region '{}' has {} edges, and this PETSc can index {}; use the default time step, or a "
                  "PETSc with 64-bit indices",
                  grid.name, with_separators(3 * grid.cells().nodes().count()), with_separators(INT32_MAX)));
}

void check_memory(const Inspection& inspection, const Report& report) {
  try {
    require_memory(inspection.model, inspection.ranks, report);
  } catch (const InputError& error) {
    inspection.found.warn(error.diagnostics().front());
  }
}

/// A rank takes whole root cells, with all the subgrids' cells and sub-steps within them.
void check_balance(const Inspection& inspection, const Partition& partition,
                   const std::vector<WorkDensity>& work) {
  if (partition.imbalance() <= Partition::even_enough) return;
  const Grid& root = inspection.hierarchy().root();
  const HeaviestCell heaviest = heaviest_cell(root.cells(), work);
  const auto useful_ranks = static_cast<std::int64_t>(std::ceil(1 / heaviest.share));
  if (partition.ranks() <= useful_ranks) return;
  inspection.warn(
      Code{"ranks_unbalanced"}, "",
      fmt::format(
          "the root cell at {} holds {:.2g}% of the work, and a rank takes whole root cells, so more than "
          "{} rank{} cannot be faster; use no more, or make the root's cells smaller there",
          show_point(inspection.model, root.bounds_of(IndexBox::at(heaviest.cell)).min), 100 * heaviest.share,
          with_separators(useful_ranks), useful_ranks == 1 ? "" : "s"));
}

/// The traces of probes stay in memory and grow with each step.
void check_trace_lengths(const Inspection& inspection, const Partition& partition, std::int64_t steps) {
  constexpr double notable_bytes = 1e9;
  const Grid& root = inspection.hierarchy().root();
  std::vector<double> points(partition.ranks());
  for (const Probe& probe : inspection.model.probes) {
    for (const Vec3& point : probe.points) ++points[rank_at(root, partition, point)];
  }
  const double bytes = std::ranges::max(points) * static_cast<double>(steps) * sizeof(double);
  if (bytes < notable_bytes) return;
  inspection.warn(Code{"long_traces"}, "probe",
                  fmt::format("by step {} the traces take a further {} of memory on one rank; use "
                              "fewer points or steps, or a [[field]]",
                              with_separators(steps), with_prefix(bytes, "B")));
}

}  // namespace yeenest
