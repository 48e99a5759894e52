#pragma once

#include <deque>

#include "src/floquet/wavenumber_fit.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

/// What each run settles to, for interpolation magnifies its error.
constexpr double run_share_of_tolerance = 0.25;

/// One run of a scan.
struct ScanRun {
  double wavenumber = 0;
  std::vector<bool> is_needed;  ///< for each frequency of the S-parameters
  bool has_records = false;     ///< of probes and fields
};

/// Chooses the wavenumbers to run, so that fixed angles can be interpolated from them. A run has all
/// frequencies, but is at an angle only at one. Each run is put where the estimated error is largest: first
/// for a made-up response that varies as any cell's does, which is the plan, and then for the true one.
class AngleScan {
 public:
  /// `angles` are in degrees. `driven` has the indices of the driven ports.
  AngleScan(const Case& model, const UnitCell& cell, double time_step, const std::vector<std::size_t>& driven,
            const std::vector<double>& angles);

  WavevectorRuns runs() const { return {static_cast<int>(planned_.size()), most_}; }

  /// The frequency at which the first run is at the first angle, if it has records.
  std::optional<double> record_frequency() const { return record_frequency_; }

  /// Before any is added. What they need does not depend on their responses.
  std::vector<ScanRun> planned_runs() const;

  /// Nothing once the scan is over.
  std::optional<double> next_wavenumber() const;

  /// For each frequency, whether a run at k would be used there.
  std::vector<bool> needed_at(double k) const;

  /// At each frequency. Those that are not needed may be without waves.
  void add(double k, std::vector<CellResponse> responses);

  /// At each frequency.
  std::vector<CellResponse> responses_at(std::size_t angle) const;

  /// Of the runs so far.
  const std::vector<double>& wavenumbers() const { return wavenumbers_; }

 private:
  void plan(std::optional<double> first);
  CellResponse made_up_response(const CellResponse& target, double k) const;
  std::optional<double> worst_of(const std::vector<WavenumberFit>& fits,
                                 const std::vector<double>& done) const;

  const UnitCell& cell_;
  std::size_t frequencies_;
  double tolerance_;
  std::optional<double> record_frequency_;
  std::vector<WavenumberFit> fits_;  // [angle][frequency]
  std::vector<double> planned_;
  int most_ = 0;
  std::vector<double> wavenumbers_;
  std::deque<std::vector<CellResponse>> responses_;
};

}  // namespace yeenest
