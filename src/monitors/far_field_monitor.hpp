#pragma once

#include "src/antennas/pattern.hpp"
#include "src/antennas/port_waves.hpp"
#include "src/monitors/dft.hpp"
#include "src/monitors/monitor.hpp"
#include "src/monitors/sample_tails.hpp"
#include "src/monitors/surface_samples.hpp"
#include "src/scheme/stepper.hpp"
#include "yeenest/figures.hpp"

namespace yeenest {

/// The spectra of tangential E, and of H at the same places, on a box; and the pattern that they radiate.
/// Their product there is the flux that the scheme conserves.
class FarFieldMonitor : public Monitor {
 public:
  struct Feed {
    std::vector<int> driven;  ///< the numbers of the ports; none if sources radiate

    /// At each of the pattern's frequencies. Collective, and the result is on the root.
    std::function<std::vector<PortWaves>()> waves;
  };

  FarFieldMonitor(const Stepper& stepper, const Case& model, const HuygensBox& box, Feed feed,
                  std::int64_t interval);

  std::int64_t interval() const override { return interval_; }
  void sample_whole(std::int64_t step) override;
  std::optional<Settling> settling(std::int64_t step, const Ending& ending) override;
  void archive(Archive& archive, const std::string& name, std::int64_t step) override;
  void write(Hdf5File& file, const std::string& root) override;

  /// About what write() will take, from a trial of a few directions. Collective.
  double seconds_to_write() const;

  /// Through the box, without the images in planes of symmetry. Collective.
  double flux(std::size_t frequency) const;

  /// Of the patterns that have been written, on the root.
  const std::vector<PatternFigures>& figures() const { return figures_; }

 private:
  using Sample = SurfaceSamples::Sample;

  std::vector<SiteKey> keys() const;
  Mirrors mirrors() const;
  PatternLayout layout() const;
  bool carries(double frequency) const;
  SurfaceCurrents currents_at(std::size_t frequency) const;
  Pattern pattern(std::size_t frequency, const PatternLayout& layout) const;
  std::complex<double> magnetic(std::size_t frequency, std::size_t sample) const;

  const Stepper& stepper_;
  const Domain& domain_;
  const Case& model_;
  Box box_;
  double largest_cell_;
  Feed feed_;
  double time_step_;
  std::int64_t interval_;
  SurfaceSamples surface_;
  RunningDft electric_;
  RunningDft magnetic_;
  SampleTails electric_tails_;
  SampleTails magnetic_tails_;
  std::vector<double> electric_values_;  // at one step
  std::vector<double> magnetic_values_;
  std::vector<PatternFigures> figures_;
};

}  // namespace yeenest
