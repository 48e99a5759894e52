#pragma once

#include <vector>

#include "src/grid/substeps.hpp"
#include "src/output/hdf5_file.hpp"
#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// The energy balance at each step where it was summed. Every rank has the same record.
class EnergyRecord {
 public:
  /// A sample that only closes a run is dropped by the next, so that a lengthened run equals an unbroken one.
  void add(double time, const std::vector<double>& balance, bool only_closes = false);
  void archive(Archive& archive);

  /// The energy at a pulse's peak that would fall between the samples. It is no part of the record.
  void note_pulse(double stored) { pulse_energy_ = std::max(pulse_energy_, stored); }
  double pulse_energy() const { return pulse_energy_; }

  bool is_closed() const { return is_closed_; }
  double time() const { return times_.back(); }
  double stored() const { return stored_at(times_.size() - 1); }
  double peak() const { return std::max(peak_, stored()); }

  std::size_t samples() const { return times_.size(); }
  double time_at(std::size_t sample) const { return times_[sample]; }
  double stored_at(std::size_t sample) const;

  /// The first sample at or after a time; samples() if there is none.
  std::size_t sample_from(double time) const;

  /// The most that was stored at the samples [first, end).
  double largest(std::size_t first, std::size_t end) const;

  /// Whether the energy has all but stopped falling during the later half of the time since `sources_end`.
  bool has_levelled_off(double sources_end, double shortest_wait) const;

  void write(Hdf5File& file, const std::string& root, const Hierarchy& hierarchy, const Substeps& substeps,
             bool audit) const;

 private:
  std::vector<double> times_;
  std::vector<double> entries_;  // [time][entry of the energy balance]
  double peak_ = 0;              // but for a closing sample
  double pulse_energy_ = 0;
  bool is_closed_ = false;
};

}  // namespace yeenest
