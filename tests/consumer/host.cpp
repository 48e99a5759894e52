// A program with MPI of its own, on three ranks or more. It gives yeenest all ranks but the first, and later
// all of them. Its argument is a folder for the results.

#include <iostream>
#include <yeenest/mpi.hpp>

namespace {

void require(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "failed: " << what << '\n';
  MPI_Abort(MPI_COMM_WORLD, 1);
}

yeenest::Case cube() {
  yeenest::Case model;
  model.lines.fill(yeenest::uniform_lines(0, 0.1, 10));
  model.subgrids.push_back({.box = {{0.04, 0.04, 0.04}, {0.06, 0.06, 0.06}}, .ratio = {2, 2, 2}});
  model.currents.push_back(
      {.direction = 2, .box = {{0.03, 0.03, 0}, {0.03, 0.03, 0.1}}, .waveform = {2e9, 1e9}});
  model.probes.push_back({.name = "middle", .points = {{0.05, 0.05, 0.05}}});
  model.run.steps = 40;
  return model;
}

/// Meanwhile each rank waits for a message from anyone, which would take the first of yeenest's.
std::vector<double> trace_from(const yeenest::Session& session, MPI_Comm ranks,
                               const std::filesystem::path& folder) {
  int received = -1;
  MPI_Request waiting = MPI_REQUEST_NULL;
  MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, ranks, &waiting);
  const yeenest::Report report = yeenest::check(cube(), {.cfl = true});  // with PETSc
  yeenest::run(cube(), {.output = folder, .overwrite = true});
  const int rank = session.rank();
  MPI_Send(&rank, 1, MPI_INT, (rank + 1) % session.ranks(), 0, ranks);
  MPI_Wait(&waiting, MPI_STATUS_IGNORE);
  require((received + 1) % session.ranks() == rank, "the host gets its own message");
  require(std::ssize(report.partition) == session.ranks(), "the session's ranks share the grid");
  require(report.regions.back().singular_value_limit > 0, "there is a singular value");
  return yeenest::read_probe(folder, "middle").value;
}

bool is_refused(MPI_Comm ranks) {
  try {
    const yeenest::Session session(yeenest::handle_of(ranks));
  } catch (const yeenest::InputError&) {
    return true;
  }
  return false;
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  require(argc == 2, "a folder is named");
  const std::filesystem::path folder = argv[1];
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm some = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank == 0 ? MPI_UNDEFINED : 0, -rank, &some);
  std::vector<double> on_some;
  if (rank == 0) {
    require(is_refused(some), "a rank that is left out has no session");
    const yeenest::Session alone;  // as to read results: it must not wait for the others
  } else {
    const yeenest::Session session(yeenest::handle_of(some));
    on_some = trace_from(session, some, folder / "some");
    MPI_Comm_free(&some);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  {
    const yeenest::Session session;
    const std::vector<double> on_all = trace_from(session, MPI_COMM_WORLD, folder / "all");
    require(on_all.back() != 0 && (rank == 0 || on_all == on_some), "the results are the same");
  }
  MPI_Finalize();
}
