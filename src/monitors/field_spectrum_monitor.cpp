#include "src/monitors/field_spectrum_monitor.hpp"

#include "src/base/constants.hpp"
#include "src/output/fields/field_series.hpp"
#include "src/output/names.hpp"

namespace yeenest {

FieldSpectrumMonitor::FieldSpectrumMonitor(const FieldContext& context, std::int64_t interval)
    : context_(context), interval_(interval), sampler_(context.domain, context.recording) {
  for (const ViewPart& part : sampler_.parts()) starts_.push_back(starts_.back() + part.own.count());
  spectra_.assign(context.recording.components.size(),
                  RunningDft(context.recording.frequencies, starts_.back()));
  tails_.assign(spectra_.size(), SampleTails(context.domain.ranks(), keys()));
}

std::vector<SiteKey> FieldSpectrumMonitor::keys() const {
  std::vector<SiteKey> keys;
  for (const ViewPart& part : sampler_.parts())
    part.own.for_each([&](const Index3& cell) { keys.push_back({part.grid, 0, cell}); });
  return keys;
}

void FieldSpectrumMonitor::sample_whole(std::int64_t step) {
  for (std::size_t index = 0; index < spectra_.size(); ++index) {
    const FieldComponent& component = context_.recording.components[index];
    std::vector<double> samples(starts_.back());
    for (std::size_t part = 0; part < sampler_.parts().size(); ++part)
      std::ranges::copy(sampler_.read(part, index), samples.data() + starts_[part]);
    spectra_[index].add(sample_time(component.field, step, context_.time_step),
                        faded(step, context_.time_step) * static_cast<double>(interval_) * context_.time_step,
                        samples);
    tails_[index].add(samples);
  }
}

/// Root mean squares over the watched cells and all components, with H as the E of a plane wave.
std::optional<Settling> FieldSpectrumMonitor::settling(std::int64_t step, const Ending& ending) {
  const FieldRecording& recording = context_.recording;
  const std::size_t count = recording.frequencies.size();
  std::vector<ExactSum> sums(2 * count + 1);  // squares of the changes and of the values, and their number
  for (std::size_t c = 0; c < spectra_.size(); ++c) {
    const Field field = recording.components[c].field;
    const double scale = field == Field::electric ? 1 : eta0 * eta0;
    for (std::size_t index = 0; index < tails_[c].watched().size(); ++index) {
      const std::size_t cell = tails_[c].watched()[index];
      if (std::isnan(spectra_[c](0, cell).real())) continue;  // covered
      const Remainders rest = tails_[c].remainders(
          index, sample_time(field, step - step % interval_, context_.time_step),
          static_cast<double>(interval_) * context_.time_step, ending, recording.frequencies);
      for (std::size_t f = 0; f < count; ++f) {
        sums[f].add(scale * std::max(std::norm(rest[0][f]), std::norm(rest[1][f])));
        sums[count + f].add(scale * std::norm(spectra_[c](f, cell)));
      }
      sums.back().add(1);
    }
  }
  context_.domain.ranks().sum(sums);
  std::vector<double> changes(count);
  std::vector<double> sizes(count);
  for (std::size_t f = 0; f < count; ++f) {
    changes[f] = std::sqrt(sums[f].value());
    sizes[f] = std::sqrt(sums[count + f].value());
  }
  return Settling{
      recording.key, "/fields/" + path_part(recording.name), recording.frequencies,
      shares_of(changes, sizes, recording.frequencies, ending.least_field * std::sqrt(sums.back().value()))};
}

void FieldSpectrumMonitor::archive(Archive& archive, const std::string& name, std::int64_t step) {
  const std::vector<SiteKey> cells = keys();
  for (std::size_t index = 0; index < spectra_.size(); ++index) {
    spectra_[index].archive(archive, name + "/" + std::to_string(index), cells);
    tails_[index].archive(archive, name + "/tails" + std::to_string(index), step / interval_);
  }
}

std::vector<std::complex<double>> FieldSpectrumMonitor::values(std::size_t part, std::size_t component,
                                                               std::size_t frequency) const {
  std::vector<std::complex<double>> found;
  for (std::size_t cell = starts_[part]; cell < starts_[part + 1]; ++cell)
    found.push_back(spectra_[component](frequency, cell));
  if (const int grid = sampler_.parts()[part].grid; context_.is_late(component, grid)) {
    const std::complex<double> phase =
        late_sample_phase(context_.recording.frequencies[frequency], context_.time_step,
                          context_.substeps.time_step(grid, context_.time_step));
    for (std::complex<double>& value : found) value *= phase;
  }
  return found;
}

void FieldSpectrumMonitor::write(Hdf5File& file, const std::string& root) {
  const FieldRecording& recording = context_.recording;
  const std::string top = root + "/fields/" + path_part(recording.name);
  file.put(top + "/frequency", recording.frequencies);
  const std::vector<std::string> names = context_.array_names({""});
  const Scene& scene = context_.domain.scene();
  const ViewLayout layout(scene.hierarchy(), sampler_.parts(), top, ViewLayout::Naming::regions,
                          context_.packs_subgrids);
  layout.describe(file);
  SharedDatasets shared;
  layout.add_materials(shared, scene);
  for (std::size_t c = 0; c < names.size(); ++c) {
    layout.add_array(shared, names[c], Element::complex, std::ssize(recording.frequencies),
                     [this, c](std::size_t part, std::int64_t f) { return bytes_of(values(part, c, f)); });
  }
  shared.add_to(file);
  write_series();
}

/// XDMF has no complex numbers.
void FieldSpectrumMonitor::write_series() const {
  const FieldSeries series(context_.folder, context_.domain.ranks(), context_.domain.scene(),
                           sampler_.parts(), context_.stem + ".frequency",
                           context_.array_names({"_magnitude", "_phase"}), context_.packs_subgrids);
  std::vector<FieldSeries::Frame> frames;
  for (const double frequency : context_.recording.frequencies) {
    const std::size_t f = frames.size();
    series.write_frame(
        frames.emplace_back(FieldSeries::Frame{std::ssize(frames), frequency}),
        [&](std::size_t part, std::size_t array) {
          std::vector<float> shown;
          for (const auto value : values(part, array / 2, f))
            shown.push_back(static_cast<float>(array % 2 == 0 ? std::abs(value) : std::arg(value)));
          return shown;
        });
  }
  series.write_mesh();
  series.write_index(frames);
}

}  // namespace yeenest
