#include "src/ports/port_monitor.hpp"

#include <utility>

#include "src/monitors/midway.hpp"

namespace yeenest {

PortMonitor::PortMonitor(Stepper& stepper, int number, const PlacedPort& port,
                         const std::optional<Waveform>& drive, double amplitude)
    : domain_(stepper.domain()),
      number_(number),
      port_(port),
      drive_(drive),
      amplitude_(amplitude),
      time_step_(stepper.time_step()),
      port_time_step_(stepper.time_step(port.grid())),
      channels_(port.channels()),
      keeper_(keeper_of(number, domain_.ranks().size())) {
  for (std::size_t channel = 0; channel < channels_.size(); ++channel) add_terms(stepper, channel);
  share_out_current(stepper);
  tree_.emplace(domain_.ranks(), has_terms(), keeper_);
}

bool PortMonitor::Terms::is_empty() const {
  return midway.empty() && reading == nullptr &&
         std::ranges::all_of(at_steps, [](const auto& terms) { return terms.empty(); });
}

void PortMonitor::add_terms(Stepper& stepper, std::size_t channel) {
  Terms& terms = channels_[channel];
  port_.for_each_term(domain_, stepper.substeps(), channel,
                      [&](PortSum sum, std::size_t offset, double weight) {
                        if (weight == 0) return;
                        weight *= port_.polarity();
                        domain_.pin(offset);
                        const int grid = domain_.blocks()[domain_.block_index_at(offset)].grid;
                        if (sum == PortSum::voltage || stepper.substeps().per_root_step(grid) == 1) {
                          terms.at_steps[static_cast<int>(sum)].emplace_back(offset, weight);
                        } else {
                          add_midway_term(stepper, terms.midway.emplace_back(), grid, sum, offset, weight);
                        }
                      });
  const std::optional<PlacedPort::Meter> meter = port_.meter(channel);
  const std::vector<double>* readings = meter ? stepper.readings(port_.grid(), meter->termination) : nullptr;
  if (!meter || readings == nullptr) return;
  const double* reading = &(*readings)[meter->index];
  if (stepper.substeps().per_root_step(port_.grid()) == 1) {
    terms.reading = reading;
  } else {
    watch_midway(stepper, port_.grid(),
                 [term = &terms.midway.emplace_back(), reading](double share) { *term += share * *reading; });
  }
}

void PortMonitor::share_out_current(const Stepper& stepper) {
  if (const auto substeps = static_cast<std::int64_t>(stepper.substeps().per_root_step(port_.grid()));
      substeps > 1)
    shares_[substeps] = 1;
  if (port_.gap() == nullptr) return;
  double total = 0;
  for (const Gap::Edge& placed : port_.gap()->edges) {
    const Gap::Edge edge = as_loaded(placed, port_.gap()->direction, domain_.scene(), stepper.substeps());
    total += edge.middle * edge.share;
    const auto substeps = static_cast<std::int64_t>(stepper.substeps().per_root_step(edge.grid));
    if (substeps > 1) shares_[substeps] += edge.middle * edge.share;
  }
  for (auto& [substeps, share] : shares_) share /= total;
}

void PortMonitor::add_midway_term(Stepper& stepper, double& term, int grid, PortSum sum, std::size_t offset,
                                  double weight) {
  const double rate = 1 / stepper.time_step(grid);
  // Of the sample before and after a sub-step.
  const std::array<double, 2> factors = sum == PortSum::charge       ? std::array{-rate, rate}
                                        : sum == PortSum::conduction ? std::array{0.5, 0.5}
                                                                     : std::array{0.0, 1.0};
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
  return port_.drive_current(amplitude_ * value);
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
  if (!has_terms()) return;
  for (Terms& terms : channels_) {
    std::array<ExactSum, port_sums> sums{};
    ExactSum& magnetic = sums[static_cast<int>(PortSum::magnetic)];
    for (double& term : terms.midway) magnetic.add(std::exchange(term, 0));
    if (terms.reading != nullptr) magnetic.add(*terms.reading);
    for (std::size_t index = 0; index < port_sums; ++index) {
      for (const auto& [offset, weight] : terms.at_steps[index])
        sums[index].add(weight * domain_.fields()[offset]);
      sums[index].pack(ungathered_);
    }
  }
}

void PortMonitor::gather() {
  const std::vector<double> totals =
      tree_->totals(std::exchange(ungathered_, {}), ungathered_steps_ * sums_per_step());
  gathered_.insert(gathered_.end(), totals.begin(), totals.end());
  gathered_steps_ += std::exchange(ungathered_steps_, 0);
}

void PortMonitor::archive(Archive& archive, const std::string& name, std::int64_t /*step*/) {
  gather();
  std::vector<double> sums = relayed(domain_.ranks(), gathered_, keeper_, 0);
  archive.shared(name, sums);
  if (!archive.is_restoring()) return;
  gathered_steps_ = std::ssize(sums) / sums_per_step();
  if (is_keeper()) gathered_ = std::move(sums);
}

std::array<std::vector<double>, 2> PortMonitor::traces(std::size_t channel) const {
  std::array<std::vector<double>, 2> traces;
  for (std::size_t step = 0; step < gathered_.size() / sums_per_step(); ++step) {
    const std::size_t first = step * sums_per_step() + channel * port_sums;
    const auto now = [&](PortSum sum) { return gathered_[first + static_cast<int>(sum)]; };
    const auto before = [&](PortSum sum) {
      return gathered_[first - sums_per_step() + static_cast<int>(sum)];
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

std::vector<ChannelValues> PortMonitor::transformed(const std::vector<double>& frequencies,
                                                    const Fade& fade) const {
  std::vector<ChannelValues> spectrum;
  spectrum.reserve(frequencies.size());
  for (const double frequency : frequencies)
    spectrum.push_back({frequency, port_time_step_, power_scale(frequency)});
  for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
    std::array<std::vector<double>, 2> signals = traces(channel);
    for (const int half : {0, 1}) {
      for (std::size_t step = 0; step < signals[half].size(); ++step)
        signals[half][step] *= fade((static_cast<double>(step) + half / 2.0) * time_step_);
    }
    const auto voltages = dft_of(signals[0], 0, time_step_, frequencies);
    const auto currents = dft_of(signals[1], time_step_ / 2, time_step_, frequencies);
    for (std::size_t f = 0; f < frequencies.size(); ++f) {
      spectrum[f].voltages.push_back(voltages[f]);
      spectrum[f].currents.push_back(currents[f]);
    }
  }
  return spectrum;
}

PortSpectra PortMonitor::spectra(const std::vector<double>& frequencies, const Fade& fade) {
  gather();
  return on_root(is_keeper() ? states(transformed(frequencies, fade)) : PortSpectra{});
}

PortSpectra PortMonitor::on_root(const PortSpectra& kept) const {
  constexpr std::array lists{&PortSpectra::voltage,  &PortSpectra::current,   &PortSpectra::incident,
                             &PortSpectra::outgoing, &PortSpectra::reference, &PortSpectra::effective_index};
  std::vector<double> packed;
  for (std::size_t f = 0; f < kept.accepted_power.size(); ++f) {
    packed.push_back(kept.accepted_power[f]);
    for (const auto list : lists)
      packed.insert(packed.end(), {(kept.*list)[f].real(), (kept.*list)[f].imag()});
  }
  packed = relayed(domain_.ranks(), std::move(packed), keeper_, 0);
  PortSpectra spectra;
  for (auto value = packed.begin(); value != packed.end();) {
    spectra.accepted_power.push_back(*value++);
    for (const auto list : lists) {
      (spectra.*list).emplace_back(value[0], value[1]);
      value += 2;
    }
  }
  return spectra;
}

PortMonitor::Outlook PortMonitor::outlook(const std::vector<double>& frequencies, const Ending& ending) {
  gather();
  Outlook outlook = is_keeper() ? own_outlook(frequencies, ending) : Outlook{};
  for (PortSpectra& spectra : outlook) spectra = on_root(spectra);
  return outlook;
}

/// The other channels are small corrections to the first.
PortMonitor::Outlook PortMonitor::own_outlook(const std::vector<double>& frequencies,
                                              const Ending& ending) const {
  const std::array<std::vector<double>, 2> signals = traces();
  const std::vector<ChannelValues> now = transformed(frequencies);
  const double end = static_cast<double>(signals[1].size()) * time_step_;
  const Remainders voltage = remainders_of(signals[0], end, time_step_, ending.quiet_from, frequencies);
  const Remainders current =
      remainders_of(signals[1], end - time_step_ / 2, time_step_, ending.quiet_from, frequencies);
  Outlook outlook{states(now)};
  for (const int estimate : {0, 1}) {
    std::vector<ChannelValues> endless = now;
    for (std::size_t f = 0; f < frequencies.size(); ++f) {
      endless[f].voltages.front() += voltage[estimate][f];
      endless[f].currents.front() += current[estimate][f];
    }
    outlook[1 + estimate] = states(std::move(endless));
  }
  return outlook;
}

PortSpectra PortMonitor::states(std::vector<ChannelValues> spectrum) const {
  PortSpectra spectra;
  for (ChannelValues& values : spectrum) {
    for (std::complex<double>& current : values.currents) current /= midway_gain(values.frequency);
    const PortState state = port_.state(values);
    spectra.voltage.push_back(state.voltage);
    spectra.current.push_back(state.current);
    spectra.incident.push_back(state.incident);
    spectra.outgoing.push_back(state.outgoing);
    spectra.accepted_power.push_back(state.accepted_power);
    spectra.reference.push_back(state.reference);
    spectra.effective_index.push_back(state.effective_index);
  }
  return spectra;
}

void PortMonitor::write(Hdf5File& file, const std::string& root) {
  gather();
  const std::string group = root + "/ports/" + std::to_string(number_);
  std::array<std::vector<double>, 2> signals = traces();
  for (std::vector<double>& signal : signals)
    signal = relayed(domain_.ranks(), std::move(signal), keeper_, 0);
  file.put(group + "/voltage", {gathered_steps_}, signals[0].data());
  file.put(group + "/current", {gathered_steps_ - 1}, signals[1].data());
}

}  // namespace yeenest
