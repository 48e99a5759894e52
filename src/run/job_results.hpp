#pragma once

#include "src/floquet/cell_response.hpp"
#include "src/run/antenna_results.hpp"
#include "src/run/job_facts.hpp"
#include "src/run/passes.hpp"

namespace yeenest {

/// The files of one case, as its passes end. They are drafts until publish(). All methods are collective.
class JobResults {
 public:
  JobResults(const Plan& plan, const std::filesystem::path& output, const Communicator& ranks,
             Summary& summary);

  OutputFolder& folder() { return folder_; }
  Diagnostics& diagnostics() { return diagnostics_; }

  /// Checks its ending, and writes its records.
  void add_pass(const EndedPass& pass);

  /// Takes the records and warnings of the passes from a case that shares them.
  void copy_passes(const JobResults& other);

  /// At each frequency. `runs` are the wavenumbers that an angle was interpolated from.
  void add_cell(std::vector<CellResponse> responses, const std::vector<double>& runs = {});

  /// Completes the summary. A job that has not finished writes that alone.
  void publish(const RunOptions& options, const JobFacts& job, const Stopwatch& job_watch);

  void discard_draft() const;

 private:
  bool has_scattering() const { return plan_.driven_ports().front() > 0; }
  std::filesystem::path draft() const;
  void complete_draft();

  const Plan& plan_;
  Communicator ranks_;
  Summary& summary_;
  OutputFolder folder_;
  Scattering scattering_;
  AntennaResults antennas_;
  Diagnostics diagnostics_;
};

}  // namespace yeenest
