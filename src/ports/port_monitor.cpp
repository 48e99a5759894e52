#include "src/ports/port_monitor.hpp"

#include <utility>

#include "src/monitors/dft.hpp"
#include "src/monitors/midway.hpp"

namespace yeenest {

PortMonitor::PortMonitor(Stepper& stepper, int number, const PlacedPort& port,
                         const std::optional<Waveform>& drive)
    : domain_(stepper.domain()),
      number_(number),
      port_(port),
      drive_(drive),
      time_step_(stepper.time_step()) {
  port.for_each_term(domain_, stepper.substeps(), [&](PortSum sum, std::size_t offset, double weight) {
    if (weight == 0) return;
    weight *= port.polarity();
    domain_.pin(offset);
    const int grid = domain_.blocks()[domain_.block_index_at(offset)].grid;
    if (sum == PortSum::voltage || stepper.substeps().per_root_step(grid) == 1) {
      terms_[static_cast<int>(sum)].emplace_back(offset, weight);
    } else {
      add_midway_term(stepper, grid, sum, offset, weight);
    }
  });
  if (port.gap() == nullptr) return;
  double total = 0;
  for (const Gap::Edge& placed : port.gap()->edges) {
    const Gap::Edge edge = as_loaded(placed, port.gap()->direction, domain_.scene(), stepper.substeps());
    total += edge.middle * edge.share;
    const auto substeps = static_cast<std::int64_t>(stepper.substeps().per_root_step(edge.grid));
    if (substeps > 1) shares_[substeps] += edge.middle * edge.share;
  }
  for (auto& [substeps, share] : shares_) share /= total;
}

void PortMonitor::add_midway_term(Stepper& stepper, int grid, PortSum sum, std::size_t offset,
                                  double weight) {
  const double rate = 1 / stepper.time_step(grid);
  // Of the sample before and after a sub-step.
  const std::array<double, 2> factors = sum == PortSum::charge       ? std::array{-rate, rate}
                                        : sum == PortSum::conduction ? std::array{0.5, 0.5}
                                                                     : std::array{0.0, 1.0};
  double& term = midway_terms_.emplace_back();
  for (const int after : {0, 1}) {
    watch_midway(
        stepper, grid,
        [this, &term, offset, factor = weight * factors[after]](double share) {
          term += share * factor * domain_.fields()[offset];
        },
        after - 1);
  }
}

/// With an even count, the drive is a mean of two sub-steps, as the fields are.
double PortMonitor::drive_midway(double time) const {
  const Pulse& pulse = *drive_;
  double value = pulse(time);
  for (const auto& [substeps, share] : shares_) {
    const double shift = half_step(substeps);
    if (substeps % 2 == 0) value += share * ((pulse(time - shift) + pulse(time + shift)) / 2 - pulse(time));
  }
  return port_.drive_current(value);
}

/// What that mean leaves of a harmonic current.
double PortMonitor::midway_gain(double frequency) const {
  double gain = 1;
  for (const auto& [substeps, share] : shares_) {
    if (substeps % 2 == 0) gain -= share * (1 - std::cos(2 * pi * frequency * half_step(substeps)));
  }
  return gain;
}

/// The power that the scheme conserves has E's mean over a step, so it is Re(V I*) cos(pi f dt) / 2 with the
/// grid's own dt. All results leave out the root's cosine, and so must take that of other grids over it.
double PortMonitor::power_scale(double frequency) const {
  double scale = 1;
  for (const auto& [substeps, share] : shares_)
    scale += share *
             (std::cos(2 * pi * frequency * half_step(substeps)) / std::cos(pi * frequency * time_step_) - 1);
  return scale;
}

void PortMonitor::sample(std::int64_t /*step*/) {
  ++ungathered_steps_;
  if (midway_terms_.empty() && std::ranges::all_of(terms_, [](const auto& terms) { return terms.empty(); }))
    return;
  std::array<ExactSum, port_sums> sums{};
  for (double& term : midway_terms_) sums[static_cast<int>(PortSum::magnetic)].add(std::exchange(term, 0));
  for (std::size_t index = 0; index < port_sums; ++index) {
    for (const auto& [offset, weight] : terms_[index]) sums[index].add(weight * domain_.fields()[offset]);
    sums[index].pack(ungathered_);
  }
}

void PortMonitor::gather() {
  const Communicator& ranks = domain_.ranks();
  std::vector<std::vector<int>> parts(ranks.size());
  parts[0].swap(ungathered_);
  parts = ranks.all_to_all(parts);
  std::erase(parts, std::vector<int>{});
  std::vector<std::span<const int>> rests(parts.begin(), parts.end());
  for (std::int64_t entry = 0; ranks.is_root() && entry < ungathered_steps_ * std::ssize(terms_); ++entry) {
    ExactSum sum;
    for (auto& rest : rests) sum.add_packed(rest);
    gathered_.push_back(sum.value());
  }
  ungathered_steps_ = 0;
}

void PortMonitor::archive(Archive& archive, const std::string& name, std::int64_t /*step*/) {
  gather();
  archive.shared(name, gathered_);
  if (!domain_.ranks().is_root()) gathered_ = {};
}

std::array<std::vector<double>, 2> PortMonitor::traces() const {
  std::array<std::vector<double>, 2> traces;
  for (std::size_t step = 0; step < gathered_.size() / port_sums; ++step) {
    const auto now = [&](PortSum sum) { return gathered_[step * port_sums + static_cast<int>(sum)]; };
    const auto before = [&](PortSum sum) {
      return gathered_[(step - 1) * port_sums + static_cast<int>(sum)];
    };
    traces[0].push_back(now(PortSum::voltage));
    if (step == 0) continue;
    const double drive = drive_ ? drive_midway((static_cast<double>(step) - 0.5) * time_step_) : 0;
    traces[1].push_back(now(PortSum::magnetic) +
                        (now(PortSum::charge) - before(PortSum::charge)) / time_step_ +
                        (now(PortSum::conduction) + before(PortSum::conduction)) / 2 + drive);
  }
  return traces;
}

PortSpectra PortMonitor::transformed(const std::array<std::vector<double>, 2>& traces,
                                     const std::vector<double>& frequencies) const {
  return {dft_of(traces[0], 0, time_step_, frequencies),
          dft_of(traces[1], time_step_ / 2, time_step_, frequencies)};
}

PortSpectra PortMonitor::spectra(const std::vector<double>& frequencies) {
  gather();
  return with_waves(transformed(traces(), frequencies), frequencies);
}

PortMonitor::Outlook PortMonitor::outlook(const std::vector<double>& frequencies, const Ending& ending) {
  gather();
  const std::array<std::vector<double>, 2> signals = traces();
  const PortSpectra now = transformed(signals, frequencies);
  const double end = static_cast<double>(signals[1].size()) * time_step_;
  const Remainders voltage = remainders_of(signals[0], end, time_step_, ending.quiet_from, frequencies);
  const Remainders current =
      remainders_of(signals[1], end - time_step_ / 2, time_step_, ending.quiet_from, frequencies);
  Outlook outlook{now, now, now};
  for (const int estimate : {0, 1}) {
    for (std::size_t f = 0; f < frequencies.size(); ++f) {
      outlook[1 + estimate].voltage[f] += voltage[estimate][f];
      outlook[1 + estimate].current[f] += current[estimate][f];
    }
  }
  for (PortSpectra& spectra : outlook) spectra = with_waves(std::move(spectra), frequencies);
  return outlook;
}

PortSpectra PortMonitor::with_waves(PortSpectra spectra, const std::vector<double>& frequencies) const {
  for (std::size_t f = 0; f < frequencies.size(); ++f) {
    const double impedance = port_.wave_impedance(frequencies[f], time_step_);
    const double scale = power_scale(frequencies[f]);
    const double norm = 2 * std::sqrt(impedance / scale);
    spectra.current[f] /= midway_gain(frequencies[f]);
    spectra.incident.push_back((spectra.voltage[f] + impedance * spectra.current[f]) / norm);
    spectra.outgoing.push_back((spectra.voltage[f] - impedance * spectra.current[f]) / norm);
    spectra.accepted_power.push_back(scale * (spectra.voltage[f] * std::conj(spectra.current[f])).real() / 2);
  }
  return spectra;
}

void PortMonitor::write(Hdf5File& file, const std::string& root) {
  gather();
  const std::int64_t samples = domain_.ranks().sum(std::ssize(gathered_) / std::ssize(terms_));
  const auto [voltages, currents] = traces();
  const std::string group = root + "/ports/" + std::to_string(number_);
  file.put(group + "/voltage", {samples}, voltages.data());
  file.put(group + "/current", {samples - 1}, currents.data());
}

}  // namespace yeenest
