#pragma once

#include <complex>
#include <deque>

#include "decomposition/relay.hpp"
#include "src/monitors/dft.hpp"
#include "src/monitors/monitor.hpp"
#include "src/ports/placed_port.hpp"
#include "src/scheme/stepper.hpp"
#include "src/sources/pulse.hpp"

namespace yeenest {

/// A port's state at each frequency.
struct PortSpectra {
  std::vector<std::complex<double>> voltage;
  std::vector<std::complex<double>> current;
  std::vector<std::complex<double>> incident;
  std::vector<std::complex<double>> outgoing;
  std::vector<double> accepted_power;
  std::vector<std::complex<double>> reference;
  std::vector<std::complex<double>> effective_index;
};

/// Records V and I of a port through one pass; see PortSum. Ranks collect their exact parts of the sums, and
/// now and then add them up on the port's keeper, which holds the trace and transforms it. A grid with
/// sub-steps gives its part of I from those in the middle of the root's step, and that joins the magnetic
/// sum.
class PortMonitor : public Monitor {
 public:
  /// `drive` is empty unless the pass drives this port, with its pulse times `amplitude`.
  PortMonitor(Stepper& stepper, int number, const PlacedPort& port, const std::optional<Waveform>& drive,
              double amplitude);

  /// The steps whose sums travel together.
  static constexpr std::int64_t batch = 256;

  /// Ports take the ranks in turn.
  static int keeper_of(int number, int ranks) { return (number - 1) % ranks; }

  void sample(std::int64_t step) override;
  std::int64_t interval() const override { return batch; }
  void sample_whole(std::int64_t /*step*/) override { gather(); }
  void archive(Archive& archive, const std::string& name, std::int64_t step) override;
  void write(Hdf5File& file, const std::string& root) override;

  /// Collective; the result is on the root, and empty elsewhere.
  PortSpectra spectra(const std::vector<double>& frequencies, const Fade& fade = {});

  /// Those, and then two estimates of what they would become in an endless run.
  using Outlook = std::array<PortSpectra, 3>;
  Outlook outlook(const std::vector<double>& frequencies, const Ending& ending);

 private:
  /// This rank's part of the sums of one channel.
  struct Terms {
    std::array<std::vector<std::pair<std::size_t, double>>, port_sums> at_steps;
    std::deque<double> midway;
    const double* reading = nullptr;  // of a termination that takes the root's steps

    bool is_empty() const;
  };

  std::vector<ChannelValues> transformed(const std::vector<double>& frequencies, const Fade& fade = {}) const;
  PortSpectra states(std::vector<ChannelValues> spectrum) const;
  Outlook own_outlook(const std::vector<double>& frequencies, const Ending& ending) const;
  PortSpectra on_root(const PortSpectra& kept) const;
  bool is_keeper() const { return domain_.ranks().rank() == keeper_; }
  bool has_terms() const { return !std::ranges::all_of(channels_, &Terms::is_empty); }
  void add_terms(Stepper& stepper, std::size_t channel);
  void share_out_current(const Stepper& stepper);
  void add_midway_term(Stepper& stepper, double& term, int grid, PortSum sum, std::size_t offset,
                       double weight);
  double drive_midway(double time) const;
  double half_step(std::int64_t substeps) const { return time_step_ / static_cast<double>(substeps) / 2; }
  double midway_gain(double frequency) const;
  double power_scale(double frequency) const;
  std::int64_t sums_per_step() const { return static_cast<std::int64_t>(channels_.size() * port_sums); }
  void gather();
  std::array<std::vector<double>, 2> traces(std::size_t channel = 0) const;

  Domain& domain_;
  int number_;
  const PlacedPort& port_;
  std::optional<Pulse> drive_;
  double amplitude_;
  double time_step_;
  double port_time_step_;
  std::vector<Terms> channels_;

  std::map<std::int64_t, double> shares_;  // of I, by the count of sub-steps; without the root's
  int keeper_;
  std::optional<SumTree> tree_;
  std::int64_t gathered_steps_ = 0;
  std::int64_t ungathered_steps_ = 0;
  std::vector<int> ungathered_;
  std::vector<double> gathered_;  // [step][channel][sum], on the keeper
};

}  // namespace yeenest
