#pragma once

#include <functional>

#include "src/case/fingerprint.hpp"
#include "src/output/output_folder.hpp"
#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// Where in a run a checkpoint was taken.
struct CheckpointPlace {
  int pass = 0;
  int driven_port = 0;
  std::int64_t step = 0;
  double wavenumber = 0;  ///< of one of the runs for an angle
};

/// Checkpoint files of one model. All methods are collective.
class Checkpoints {
 public:
  using State = std::function<void(Archive&)>;

  /// `fits` are the fitted materials, from packed_fits().
  Checkpoints(const OutputFolder& folder, const Communicator& ranks, Fingerprints fingerprints,
              std::vector<double> fits = {});

  /// The old file stays until the new one is whole and on disk. Throws RunError.
  void save(const std::string& name, const CheckpointPlace& place, double estimated_bytes,
            const State& state) const;

  /// Throws InputError for a file that is too new, from another model, or damaged outside its records.
  CheckpointPlace inspect(const std::string& name) const;

  /// For a file that has been inspected. Throws InputError at a damaged record, and the state is then of no
  /// use.
  void restore(const std::string& name, const State& state) const;

 private:
  const OutputFolder& folder_;
  Communicator ranks_;
  Fingerprints fingerprints_;
  std::vector<double> fits_;
};

}  // namespace yeenest
