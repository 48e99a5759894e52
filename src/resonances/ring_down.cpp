#include "src/resonances/ring_down.hpp"

#include <limits>

#include "src/base/constants.hpp"
#include "src/resonances/resonance_search.hpp"

namespace yeenest {
namespace {

/// The work grows as the band's width times the square of the traces' length, so their product is bounded.
constexpr double most_cycles = 4000;

struct Signal {
  std::size_t probe = 0;
  std::size_t point = 0;
  double scale = 1;  ///< H counts as the E of a plane wave
};

/// A few points stand for all. They lie off the simple fractions of a line, where many modes have nodes.
std::vector<Signal> signals_of(const std::vector<Probe>& probes) {
  constexpr std::size_t most_probes = 32;
  constexpr std::size_t enough_points = 12;
  const std::size_t used = std::min(probes.size(), most_probes);
  std::vector<Signal> signals;
  for (std::size_t index = 0; index < used; ++index) {
    const std::size_t probe = index * probes.size() / used;
    const std::size_t points = probes[probe].points.size();
    const std::size_t taken = std::min(points, (enough_points + used - 1) / used);
    for (std::size_t k = 0; k < taken; ++k)
      signals.push_back({probe, (100 * k + 38) * points / (100 * taken),
                         probes[probe].field == Field::electric ? 1 : eta0});
  }
  return signals;
}

/// Gives all ranks the root's items, which are made of numbers.
template <class Item, class Visit>
void share(const Communicator& ranks, std::vector<Item>& items, Visit each_number) {
  items.resize(ranks.sum(static_cast<std::int64_t>(items.size())));
  std::vector<double> numbers;
  for (Item& item : items)
    each_number(item, [&](auto& number) { numbers.push_back(static_cast<double>(number)); });
  ranks.sum(numbers);
  auto next = numbers.begin();
  for (Item& item : items)
    each_number(item, [&]<class Number>(Number& number) { number = static_cast<Number>(*next++); });
}

/// Only the root searches, for ranks on unlike processors might not agree on how many modes there are.
void share(const Communicator& ranks, ResonanceSearch& search) {
  share(ranks, search.unresolved, [](double& frequency, auto visit) { visit(frequency); });
  share(ranks, search.modes, [](RingingMode& mode, auto visit) {
    for (double& part : reinterpret_cast<double(&)[2]>(mode.pole)) visit(part);
    visit(mode.pole_error);
    visit(mode.signal);
    visit(mode.amplitude);
    visit(mode.amplitude_error);
  });
}

Resonance resonance_of(const RingingMode& mode, const Signal& signal, const Probe& probe, double time_step) {
  const double decay = -mode.pole.real();
  const bool is_lossy = decay > mode.pole_error;
  const double q = is_lossy ? mode.pole.imag() / (2 * decay) : HUGE_VAL;
  // H was sampled half a step before the start.
  const double to_field = std::exp(decay * sample_time(probe.field, 0, 1)) / signal.scale;
  return {.frequency = mode.pole.imag() / (2 * pi * time_step),
          .frequency_error = mode.pole_error / (2 * pi * time_step),
          .q = q,
          .q_error = is_lossy ? q * mode.pole_error / (decay - mode.pole_error) : HUGE_VAL,
          .least_q = mode.pole.imag() / (2 * (std::max(decay, 0.0) + mode.pole_error)),
          .amplitude = to_field * mode.amplitude,
          .amplitude_error = to_field * mode.amplitude_error,
          .probe = probe.name,
          .point = signal.point};
}

}  // namespace

std::int64_t RingDownTimes::first_step() const {
  return static_cast<std::int64_t>(std::ceil(sources_end / time_step)) + 1;
}

bool RingDownTimes::is_too_short() const {
  return steps + 1 - first_step() < static_cast<std::int64_t>(fewest_ringing_samples);
}

RingDown ring_down_of(const Case& model, const std::vector<const ProbeMonitor*>& monitors,
                      const RingDownTimes& times, const Communicator& ranks) {
  const auto first = static_cast<std::size_t>(times.first_step());
  RingDown found{.band = *model.resonances, .start = static_cast<double>(first) * times.time_step};
  if (times.is_too_short()) return found;
  const double low = model.resonances->min * times.time_step;
  const double high = model.resonances->max * times.time_step;
  const double recorded = static_cast<double>(times.steps + 1 - times.first_step());
  const auto samples = static_cast<std::size_t>(std::min(recorded, most_cycles / (high - low)));
  found.duration = static_cast<double>(samples - 1) * times.time_step;
  found.is_cut = static_cast<double>(samples) < recorded;

  // The fields are rounded to a share of what they were while the sources were on. And the filter lets a
  // little of all that rings outside the band into it.
  const double rounding =
      model.run.precision == Precision::float32 ? std::numeric_limits<float>::epsilon() : 1e-11;
  const std::vector<Signal> signals = signals_of(model.probes);
  std::vector<double> values(ranks.is_root() ? samples * signals.size() : 0);
  double noise = 0;
  for (std::size_t index = 0; index < signals.size(); ++index) {
    const std::vector<double> trace = monitors[signals[index].probe]->trace_at(signals[index].point);
    for (std::size_t step = 0; ranks.is_root() && step < first + samples; ++step) {
      const double value = signals[index].scale * trace[step];
      noise = std::max(noise, (step < first ? rounding : 1e-6) * std::abs(value));
      if (step >= first) values[(step - first) * signals.size() + index] = value;
    }
  }
  ResonanceSearch search =
      noise > 0 ? search_resonances({values, signals.size()}, low, high, noise) : ResonanceSearch{};
  share(ranks, search);

  for (const RingingMode& mode : search.modes) {
    const Signal& signal = signals[mode.signal];
    found.resonances.push_back(resonance_of(mode, signal, model.probes[signal.probe], times.time_step));
  }
  for (const double frequency : search.unresolved) found.unresolved.push_back(frequency / times.time_step);
  return found;
}

void RingDown::write(Hdf5File& file, const std::string& group) const {
  const auto column = [&]<class Value>(auto member, std::vector<Value> values) {
    for (const Resonance& resonance : resonances) values.push_back(static_cast<Value>(resonance.*member));
    return values;
  };
  for (const auto& [name, member] : {std::pair{"/frequency", &Resonance::frequency},
                                     {"/frequency_error", &Resonance::frequency_error},
                                     {"/q", &Resonance::q},
                                     {"/q_error", &Resonance::q_error},
                                     {"/least_q", &Resonance::least_q},
                                     {"/amplitude", &Resonance::amplitude},
                                     {"/amplitude_error", &Resonance::amplitude_error}})
    file.put(group + name, column(member, std::vector<double>{}));
  file.put_texts(group + "/probe", column(&Resonance::probe, std::vector<std::string>{}));
  file.put(group + "/point", column(&Resonance::point, std::vector<std::int64_t>{}));
  file.put(group + "/unresolved", unresolved);
  file.put(group + "/band", std::vector{band.min, band.max});
  file.put(group + "/time", std::vector{start, start + duration});
}

}  // namespace yeenest
