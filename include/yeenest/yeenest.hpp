#pragma once

#include <complex>
#include <functional>

#include "yeenest/case.hpp"
#include "yeenest/errors.hpp"
#include "yeenest/figures.hpp"

/// Check a case, run it and read its results. check(), preview(), run(), sweep() and steer() are collective
/// over the ranks of the Session.
namespace yeenest {

std::string version();

/// A communicator, as MPI_Comm_c2f() or handle_of() in yeenest/mpi.hpp gives it.
struct MpiHandle {
  int fortran = 0;
};

/// Keep one alive around all other calls. They use a duplicate of its communicator, and so leave the
/// program's own messages alone. Of several sessions the newest counts, and it must end first.
class Session {
 public:
  /// On all ranks, or on those of the session around it. Starts MPI unless the program has, and then ends it
  /// too.
  Session();

  /// On the ranks of a communicator, over which it is collective. The others need not call yeenest at all.
  explicit Session(MpiHandle communicator);

  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  int rank() const { return rank_; }
  int ranks() const { return ranks_; }

 private:
  bool owns_mpi_ = false;
  int rank_ = 0;
  int ranks_ = 1;
};

/// Ends the job, after an error that only this rank knows of.
[[noreturn]] void abort_all_ranks(int status);

/// As read_case(), but collective: a file that any rank cannot read is an InputError on all.
Case read_case_on_all_ranks(const std::filesystem::path& file,
                            const std::vector<std::string>& overrides = {});

struct RegionReport {
  std::string name;
  std::int64_t cells = 0;  ///< uncovered
  double classical_limit = 0;
  std::optional<double> singular_value_limit;
  double time_step = 0;
  int substeps = 1;  ///< in each step of its parent
};

/// What the theory says of one subsystem.
struct Verdict {
  std::string subsystem;
  bool proven = true;                  ///< dissipative at any step up to `largest_step`
  std::optional<double> largest_step;  ///< none if any step will do
  std::string remark;
};

struct RankReport {
  std::array<int, 3> first_cell{};  ///< of its box of root cells
  std::array<int, 3> end_cell{};
  double cost = 0;  ///< in updates of a plain cell per step of the root
  std::int64_t bytes = 0;
  std::int64_t halo_bytes = 0;  ///< received per step of the root
  int neighbours = 0;
  std::int64_t streamed_bytes = 0;  ///< of the fields, from and to memory per step of the root; an estimate
};

/// How well the poles of a material follow its `table`, or its loss tangent over a band.
struct MaterialFit {
  std::string material;
  double min = 0;  ///< the frequencies between which the errors were taken
  double max = 0;
  int poles = 0;
  std::optional<double> error;  ///< the largest relative one of the permittivity; none for a loss tangent
  double loss_error = 0;        ///< the same of its imaginary part, or of the tangent
};

/// How many wavevectors an angle of incidence takes. Each has one pass for each driven port.
struct WavevectorRuns {
  int planned = 0;
  int most = 0;  ///< if sharp features call for more
};

/// How the passes of a run share the ranks.
struct RankGroups {
  int passes = 1;                   ///< that are known before the run, and so can be stepped side by side
  int groups = 1;                   ///< each steps one pass at a time
  double speedup = 1;               ///< over one group, by the cost model
  std::int64_t bytes_per_rank = 0;  ///< in the smallest group
  bool limited_by_memory = false;   ///< more groups would be faster, or were asked for
};

/// As a number of groups: the one that the cost model finds fastest, of those that the memory allows.
constexpr int fastest_groups = 0;

struct Report {
  std::int64_t cells = 0;
  double time_step = 0;                        ///< of the root, as are all counts of steps
  std::optional<std::int64_t> steps;           ///< none if only `decay` ends the run
  std::optional<double> cells_per_wavelength;  ///< the fewest, at the top of the sources' band
  std::vector<std::string> warnings;
  std::vector<RegionReport> regions;  ///< root first
  std::vector<Verdict> verdicts;      ///< with CheckOptions::cfl
  std::string limited_by;             ///< the region whose limit sets the root's step
  std::vector<RankReport> partition;
  double imbalance = 1;
  std::int64_t bytes_per_rank = 0;
  std::vector<Diagnostic> diagnostics = {};  ///< the warnings, with their codes and keys
  double updates_per_step = 0;               ///< of cells, with their sub-steps

  /// From check(), for a case with subgrids and without `run.local_steps`: how many times less work that
  /// would take.
  std::optional<double> local_step_gain = {};

  std::vector<MaterialFit> material_fits = {};         ///< of those that objects have
  std::optional<WavevectorRuns> wavevector_runs = {};  ///< with `floquet.theta`
  RankGroups rank_groups = {};                         ///< `partition` is that of all ranks as one group
};

struct CheckOptions {
  std::optional<int> ranks;  ///< to plan for; by default those that are running
  bool cfl = false;
  int groups = 1;  ///< as in RunOptions
};

/// Gives every warning and mistake that run() would before its first step, but for those about its folder.
Report check(const Case& model, const CheckOptions& options = {});

/// What `yeenest check --json` prints.
std::string to_json(const Report& report);

/// What it prints for a case that is refused.
std::string errors_to_json(const InputError& error);

/// Writes preview.h5: the materials as meshed on three planes, with the subgrids, ports and rank boxes.
/// By default the planes go through the model's finest detail.
Report preview(const Case& model, const std::filesystem::path& output, const CheckOptions& options = {},
               const std::optional<Vec3>& through = {});

struct Progress {
  int driven_port = 0;  ///< in this pass; 0 without S-parameters, or if all are driven together
  std::int64_t step = 0;
  std::int64_t steps_taken = 0;  ///< by this job, over all its passes
  double seconds = 0;            ///< spent on them
  double energy = 0;
  double peak_energy = 0;
  std::optional<std::int64_t> steps_left = {};  ///< a guess at when `decay` and `tolerance` end this pass
  std::optional<double> settled_to = {};        ///< the last estimate, while the pass waits for it
  int wavevector_run = 0;                       ///< with `floquet.theta` the number of this one, from 1
};

struct RunOptions {
  std::filesystem::path output;
  bool overwrite = false;

  bool restart = false;
  std::optional<double> wall_time = {};  ///< seconds, before which the run stops with a checkpoint

  /// Asked every few steps. If it is true on any rank, the run stops with a checkpoint.
  std::function<bool()> stop_requested = {};

  /// Called on every rank.
  std::function<void(const Report&)> on_start = {};
  std::function<void(const Progress&)> on_progress = {};

  /// The most groups of ranks that step passes side by side, or `fastest_groups`. With several, each calls
  /// `stop_requested` and `on_progress` in its own time, so those must not communicate.
  int groups = 1;
};

/// A mode that rings in the probes, once the sources have ended. The errors leave out those of the mesh.
struct Resonance {
  double frequency = 0;
  double frequency_error = 0;
  double q = 0;  ///< infinite if the traces show no decay beyond their error
  double q_error = 0;
  double least_q = 0;    ///< the lowest that the error allows
  double amplitude = 0;  ///< at the sources' end, and at the point where it is strongest
  double amplitude_error = 0;
  std::string probe;  ///< which has that point
  std::size_t point = 0;
  int driven_port = 0;  ///< in its pass; 0 without S-parameters
};

struct Summary {
  bool finished = true;    ///< false after an early stop, which leaves a checkpoint and writes no results.h5
  std::int64_t steps = 0;  ///< of the last pass
  std::int64_t resumed_from_step = 0;
  double time_step = 0;
  std::int64_t cells = 0;
  std::string stop_reason;
  std::vector<std::string> warnings;
  double setup_seconds = 0;
  double stepping_seconds = 0;
  double total_seconds = 0;
  double cells_per_second = 0;               ///< updates, with those of sub-steps
  std::vector<Diagnostic> diagnostics = {};  ///< the warnings, with their codes and keys
  std::optional<double> settled_to = {};     ///< the most that a longer run would change any spectrum
  Figures figures = {};                      ///< empty unless the run has finished
  std::vector<Resonance> resonances = {};    ///< of each pass in turn, by ascending frequency
  double mode_seconds = 0;                   ///< the part of the set-up that found the modes of wave ports
  int wavevector_runs = 0;                   ///< with `floquet.theta`, how many there were
  std::optional<double> interpolation_error = {};  ///< the largest estimate for S between them
  int groups = 1;                                  ///< the most that stepped side by side
};

/// Steps the case, and writes results.h5 and summary.json into `options.output`.
Summary run(const Case& model, const RunOptions& options);

struct SweepPoint {
  std::size_t index = 0;
  std::size_t count = 0;              ///< of all points
  std::vector<std::string> settings;  ///< "KEY=VALUE" for each varied key
  std::filesystem::path output;
  int groups = 1;             ///< that run points side by side
  bool is_first_rank = true;  ///< whether this rank is the first of those that have the point
};

struct SweepOptions {
  std::vector<std::string> variations;  ///< each "KEY=A,B,C" or "KEY=START:STOP:POINTS"
  std::vector<std::string> overrides = {};
  RunOptions run;  ///< `wall_time` and `groups` are for the whole sweep

  /// Called on every rank, or with several groups on those of the point's group. With `restart`, a point that
  /// is done has no run.
  std::function<void(const SweepPoint&)> before_point = {};
  std::function<void(const SweepPoint&, const Summary&)> after_run = {};
};

/// Checks all combinations of the varied keys, runs each in a folder of its own, and gathers the S-parameters
/// and probe spectra in sweep.csv. False if it stopped early.
bool sweep(const std::filesystem::path& case_file, const SweepOptions& options);

struct SteerOptions {
  std::filesystem::path output;
  bool overwrite = false;
  std::vector<double> amplitudes =
      {};                           ///< of each port's incident wave; by default 1 for all that were driven
  std::vector<double> phases = {};  ///< in degrees

  /// Theta and phi in degrees, in place of the phases. With several patterns, `frequency` chooses one.
  std::optional<std::array<double, 2>> towards = {};
  std::optional<double> frequency = {};
};

struct Steering {
  std::vector<double> amplitudes;
  std::vector<double> phases;
  Figures figures;
};

/// Combines the passes in the folder of a finished run as an array, without stepping, and writes results.h5
/// and summary.json into `options.output`.
Steering steer(const std::filesystem::path& results, const SteerOptions& options);

struct ProbeRecord {
  std::size_t points = 0;
  std::vector<double> time;
  std::vector<double> value;  ///< [time][point]
  std::vector<double> frequency;
  std::vector<std::complex<double>> spectrum;  ///< [frequency][point]
};

ProbeRecord read_probe(const std::filesystem::path& output, const std::string& name);

struct SParameters {
  std::size_t ports = 0;
  std::vector<double> frequency;
  std::vector<std::complex<double>> s;  ///< [frequency][to][from]; NaN from a port that was not driven
};

SParameters read_s_parameters(const std::filesystem::path& output);

}  // namespace yeenest
