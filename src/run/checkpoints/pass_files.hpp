#pragma once

#include <map>

#include "src/output/checkpoint/checkpoint.hpp"
#include "src/plan/plan.hpp"

namespace yeenest {

/// A pass of a job, before it has a plan.
struct PassOrder {
  int index = 0;
  int driven_port = 0;
  int wavevector_run = 0;  ///< from 1, in a scan
  std::optional<ScanRun> run = {};

  CheckpointPlace place() const { return {index, driven_port, 0, run ? run->wavenumber : 0}; }
};

/// The checkpoints of a job's passes. One that has ended keeps its records, and one that has not its fields
/// too. Passes that go in turn share one file for their fields, and passes that go side by side have one
/// each. All methods are collective.
class PassFiles {
 public:
  struct File {
    std::string name;
    CheckpointPlace place;
  };

  PassFiles(const Plan& plan, const OutputFolder& folder, const Communicator& ranks);

  /// For one group, which touches only the files of its own passes.
  PassFiles(const PassFiles& all, const Communicator& group);

  /// Finds the files with fields. Throws InputError if one does not fit the case.
  void look();
  const std::map<int, File>& with_fields() const { return with_fields_; }
  bool has_records() const;

  /// From now on each pass has its own file for its fields.
  void spread();
  bool was_spread() const;

  /// After that, gives the first of those the name that a job in turn would have left.
  void gather() const;

  std::optional<File> fields_of(const PassOrder& pass) const;
  std::optional<File> records_of(const PassOrder& pass) const;

  /// Whether its records were kept by this very case, whose rules therefore end it there.
  bool has_ended(const PassOrder& pass) const;

  void restore(const File& file, const Checkpoints::State& state) const {
    checkpoints_.restore(file.name, state);
  }
  void save_fields(const CheckpointPlace& place, const Checkpoints::State& state);
  void save_records(const PassOrder& pass, std::int64_t step, const Checkpoints::State& state);

  /// Of a pass whose records are kept, if it has a file of its own.
  void drop_fields(const PassOrder& pass);

 private:
  bool has(const std::string& name) const;
  std::vector<double> stamp_of(const PassOrder& pass) const;

  const Plan& plan_;
  const OutputFolder& folder_;
  Communicator ranks_;
  Fingerprints fingerprints_;
  Checkpoints checkpoints_;
  std::uint64_t digest_;
  std::map<int, File> with_fields_;  // by the pass
  bool is_spread_ = false;
};

}  // namespace yeenest
