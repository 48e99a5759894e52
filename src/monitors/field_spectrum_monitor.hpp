#pragma once

#include "src/monitors/cell_sampler.hpp"
#include "src/monitors/dft.hpp"
#include "src/monitors/field_context.hpp"
#include "src/monitors/monitor.hpp"
#include "src/monitors/sample_tails.hpp"

namespace yeenest {

/// Complex spectra in the results, and their magnitudes and phases as a series over frequency.
class FieldSpectrumMonitor : public Monitor {
 public:
  FieldSpectrumMonitor(const FieldContext& context, std::int64_t interval);

  std::int64_t interval() const override { return interval_; }
  void sample_whole(std::int64_t step) override;
  std::optional<Settling> settling(std::int64_t step, const Ending& ending) override;
  void archive(Archive& archive, const std::string& name, std::int64_t step) override;
  void write(Hdf5File& file, const std::string& root) override;

 private:
  std::vector<std::complex<double>> values(std::size_t part, std::size_t component,
                                           std::size_t frequency) const;
  std::vector<SiteKey> keys() const;
  void write_series() const;

  FieldContext context_;
  std::int64_t interval_;
  CellSampler sampler_;
  std::vector<std::size_t> starts_{0};  // of each part among the own cells
  std::vector<RunningDft> spectra_;     // for each component, as is the next
  std::vector<SampleTails> tails_;
};

}  // namespace yeenest
