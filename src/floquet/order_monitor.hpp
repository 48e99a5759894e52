#pragma once

#include "src/floquet/order_projection.hpp"
#include "src/monitors/dft.hpp"
#include "src/monitors/monitor.hpp"
#include "src/sources/pulse.hpp"

namespace yeenest {

/// What enters and leaves a cell at one frequency of one pass, by its rows. |wave|² / 2 is power.
struct CellWaves {
  std::vector<std::complex<double>> incident;
  std::vector<std::complex<double>> outgoing;
};

/// Records the orders through one pass. Their traces are kept, so that they can be faded afterwards, and each
/// rank has a share of those.
class OrderMonitor : public Monitor {
 public:
  /// The plane port that the pass drives, by its index.
  struct Drive {
    Drive(std::size_t index, const Waveform& waveform);

    std::size_t port;
    Pulse pulse;
    Pulse quadrature;  ///< that of the second copy
  };

  OrderMonitor(Stepper& stepper, const UnitCell& cell, double k, std::optional<Drive> drive,
               std::int64_t interval);

  std::int64_t interval() const override { return interval_; }
  void sample_whole(std::int64_t step) override;
  void archive(Archive& archive, const std::string& name, std::int64_t step) override;
  void write(Hdf5File& /*file*/, const std::string& /*root*/) override {}

  /// False after a restart from a checkpoint that has no orders.
  bool is_whole() const { return is_whole_; }

  /// For each fade. Collective; the result is on the root. The rows of ports that are not planes are left at
  /// zero.
  std::vector<CellWaves> waves(double frequency, std::span<const Fade> fades) const;

 private:
  std::size_t signals() const;
  void restore_whole(Archive& archive);
  std::vector<std::vector<std::complex<double>>> spectra(double frequency, std::span<const Fade> fades) const;
  CellWaves waves_of(double frequency, const std::vector<std::complex<double>>& spectrum) const;

  const UnitCell& cell_;
  double k_;
  std::optional<Drive> drive_;
  std::int64_t interval_;
  double time_step_;
  Communicator ranks_;
  bool is_complex_;
  bool is_whole_ = true;
  OrderProjection projection_;
  std::size_t first_signal_;  // of this rank, among the projection's and then the drive
  std::size_t own_signals_;
  std::vector<double> traces_;  // [sample][own signal][real, imaginary]
};

}  // namespace yeenest
