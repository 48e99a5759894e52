#pragma once

#include "src/mesh/enclosure.hpp"
#include "src/monitors/port_monitor.hpp"
#include "src/monitors/radiation.hpp"
#include "src/monitors/spectrum.hpp"

namespace yeenest {

/// The spectra of tangential E, and of H at the same places, on a box; and the pattern that they radiate.
/// Their product there is the flux that the scheme conserves.
class FarFieldMonitor : public Monitor {
 public:
  /// `feed` is the driven port, if any.
  FarFieldMonitor(const Domain& domain, const Case& model, const Enclosure& box, PortMonitor* feed,
                  double time_step, std::int64_t interval);

  std::int64_t interval() const override { return interval_; }
  void sample_whole(std::int64_t step) override;
  void archive(Archive& archive, const std::string& name, std::int64_t step) override;
  void write(Hdf5File& file, const std::string& root) override;

 private:
  struct Sample {
    SiteKey key;
    SurfaceCurrents::Element element;
    double area = 0;  // with the sign of n x H along the edge
    std::size_t electric = 0;
    std::array<std::size_t, 2> magnetic{};
    std::array<double, 2> weights{};
  };

  static std::vector<Sample> own_samples(const Domain& domain, const Enclosure& box,
                                         std::array<std::vector<double>, 3>& coordinates);
  std::array<std::optional<Mirror>, 3> mirrors() const;

  const Domain& domain_;
  const Case& model_;
  PortMonitor* feed_;
  double time_step_;
  std::int64_t interval_;
  std::array<std::vector<double>, 3> coordinates_;
  std::vector<Sample> samples_;
  RunningSpectrum electric_;
  RunningSpectrum magnetic_;
};

}  // namespace yeenest
