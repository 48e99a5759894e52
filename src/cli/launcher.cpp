#include "src/cli/launcher.hpp"

#include <fmt/format.h>

#include <array>
#include <cstdlib>

namespace yeenest::cli {

std::optional<std::string> foreign_launcher(int ranks) {
  if (ranks > 1 || std::getenv("YEENEST_ALLOW_COPIES") != nullptr) return std::nullopt;
  const auto number = [](const char* name) {
    const char* text = std::getenv(name);
    return text == nullptr ? 0 : std::strtol(text, nullptr, 10);
  };
  constexpr std::array variables{std::pair{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
                                 std::pair{"PMI_SIZE", "PMI_RANK"},
                                 std::pair{"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"},
                                 std::pair{"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}};
  for (const auto& [size, rank] : variables) {
    // The launcher that comes first here started this process, and those after it may have started the
    // launcher.
    if (number(size) == 1) break;
    if (number(size) < 1) continue;
    if (number(rank) > 0) return "";
    return fmt::format(
        "the launcher started {} copies ({}), but each is a job of one rank: it belongs to another MPI. Use "
        "the mpirun of the MPI that yeenest was built with, or srun --mpi=pmix; for separate runs set "
        "YEENEST_ALLOW_COPIES=1",
        number(size), size);
  }
  return std::nullopt;
}

}  // namespace yeenest::cli
