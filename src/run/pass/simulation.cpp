#include "src/run/pass/simulation.hpp"

#include <fmt/format.h>

#include "src/base/free_memory.hpp"
#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/monitors/field_spectrum_monitor.hpp"
#include "src/monitors/snapshot_monitor.hpp"
#include "src/output/names.hpp"
#include "src/plan/absorber/absorber_choice.hpp"
#include "src/plan/port_drives.hpp"
#include "src/ports/port_settling.hpp"
#include "src/run/pass/circuit_loads.hpp"
#include "src/run/pass/growth.hpp"
#include "src/sources/current.hpp"
#include "src/sources/tfsf_source.hpp"

namespace yeenest {
namespace {

constexpr const char* blowup_remedy =
    R"(; lower the sources' amplitude, use double precision, or if it is in the absorber set boundary.absorber = "passive")";

void raise_to(std::vector<double>& errors, const std::vector<double>& others) {
  std::ranges::transform(errors, others, errors.begin(), std::ranges::max);
}

}  // namespace

template <class Kind, class... Arguments>
Kind* Simulation::add_monitor(Arguments&&... arguments) {
  auto monitor = std::make_unique<Kind>(std::forward<Arguments>(arguments)...);
  Kind* const added = monitor.get();
  monitors_.push_back(added);
  owned_monitors_.push_back(std::move(monitor));
  return added;
}

Simulation::Simulation(const Plan& plan, const Communicator& ranks, int driven_port,
                       const OutputFolder* folder)
    : plan_(plan),
      driven_port_(driven_port),
      driven_ports_(ports_of_pass(plan.model(), driven_port)),
      domain_(plan.scene(), plan.partition(), ranks, plan.layout()),
      stepper_(domain_, loads_of(plan, driven_port), plan.update_settings(), plan.model().energy.audit),
      pulse_steps_(steps_at_short_pulses(plan)) {
  const Case& model = plan.model();
  const Placement& placement = plan.placement();
  if (domain_.hierarchy().field_copies() > 1)
    stepper_.add_quadrature(loads_of(plan, driven_port, quadrature_degrees));
  for (const CurrentSource& source : model.currents) add_current(stepper_, source);
  for (std::size_t i = 0; i < model.plane_waves.size(); ++i) {
    const HuygensBox& box = placement.tfsf_boxes[i];
    if (domain_.block_of(box.grid) != nullptr)
      stepper_.add(std::make_unique<TfsfSource>(stepper_, model.plane_waves[i], box), box.grid);
  }
  for (const Probe& probe : model.probes) {
    if (plan.has_records()) probes_.push_back(add_monitor<ProbeMonitor>(stepper_, probe));
  }
  add_ports();
  if (model.far_field) {
    const auto waves = [this] { return port_waves(plan_.model().far_field->frequencies); };
    far_field_ = add_monitor<FarFieldMonitor>(stepper_, model, *placement.far_field_box,
                                              FarFieldMonitor::Feed{driven_ports_, waves},
                                              plan.dft_interval(model.far_field->frequencies));
  }
  if (folder != nullptr && plan.has_records()) add_field_monitors(*folder);
  if (plan.cell() != nullptr) {
    cell_ = std::make_unique<CellPass>(plan, stepper_, driven_port, ports_);
    monitors_.push_back(&cell_->monitor());
  }
  // The set-up gives back its memory before the fields take theirs.
  plan.scene().cut_cache().reset();
  return_free_memory();
  stepper_.clear_fields();
  for (Monitor* monitor : monitors_) monitor->sample(0);
  // The fields start at zero, and so does the energy balance.
  energy_.add(0, std::vector<double>(stepper_.balance_entries()));
}

void Simulation::add_ports() {
  const PlacedPorts& placed = plan_.placement().ports;
  for (int number = 1; const auto& [drive, amplitude] : port_drives(plan_.model(), placed, driven_port_)) {
    const PlacedPort& port = *placed[number - 1];
    if (auto current = drive ? port.impressed_current(*drive) : std::nullopt) {
      current->amplitude *= amplitude;
      add_current(stepper_, *current);
    }
    ports_.push_back(port.has_trace() ? add_monitor<PortMonitor>(stepper_, number, port, drive, amplitude)
                                      : nullptr);
    ++number;
  }
}

void Simulation::add_field_monitors(const OutputFolder& folder) {
  std::vector<std::string> names(plan_.model().fields.size());
  std::ranges::transform(plan_.model().fields, names.begin(), &FieldRecording::name);
  const std::vector<std::string> stems = series_stems(names, plan_.driven_ports(), driven_port_);
  for (auto stem = stems.begin(); const FieldRecording& recording : plan_.model().fields) {
    const FieldContext context{
        domain_, recording, folder, *stem++, plan_.time_step(), plan_.substeps(), plan_.model().format >= 2};
    if (recording.every) add_monitor<SnapshotMonitor>(stepper_, context);
    if (!recording.frequencies.empty())
      add_monitor<FieldSpectrumMonitor>(context, plan_.dft_interval(recording.frequencies));
  }
}

void Simulation::advance(std::int64_t steps) {
  for (const std::int64_t last = step() + steps; step() < last;) {
    const auto pulse = std::ranges::upper_bound(pulse_steps_, step());
    std::int64_t stop = pulse == pulse_steps_.end() ? last : std::min(last, *pulse);
    for (Monitor* monitor : monitors_) stop = std::min(stop, next_multiple(step(), monitor->interval()));
    stepper_.advance(stop - step(), [this] {
      for (Monitor* monitor : monitors_) monitor->sample(step());
    });
    stepper_.timers().enter(Phase::monitors);
    for (Monitor* monitor : monitors_) {
      if (step() % monitor->interval() == 0) monitor->sample_whole(step());
    }
    stepper_.timers().pause();
    if (pulse != pulse_steps_.end() && step() == *pulse)
      energy_.note_pulse(stepper_.energy_balance()[EnergyBalance::stored]);
  }
}

void Simulation::check_finite() const {
  const std::optional<Blowup>& blowup = stepper_.blowup();
  const double earliest = domain_.ranks().min(blowup ? static_cast<double>(blowup->step) : HUGE_VAL);
  if (!std::isfinite(earliest)) return;
  std::optional<std::string> place;
  if (blowup && static_cast<double>(blowup->step) == earliest) {
    place = fmt::format("the field is not finite at step {} near {} in region '{}'", blowup->step,
                        show_point(plan_.model(), blowup->position), domain_.hierarchy()[blowup->grid].name);
  }
  throw RunError(domain_.ranks().first(place).value_or("") + blowup_remedy);
}

void Simulation::record_energy(bool only_closes) {
  check_finite();
  energy_.add(time(), stepper_.energy_balance(), only_closes);
  if (!std::isfinite(energy_.stored()))
    throw RunError(fmt::format("the energy is not finite at step {}{}", step(), blowup_remedy));
}

std::optional<Vec3> Simulation::strongest_place() const {
  return has_fields_ ? yeenest::strongest_place(domain_) : kept_strongest_place_;
}

void Simulation::archive_strongest_place(Archive& archive) {
  const std::string name = "strongest_place";
  if (archive.is_restoring()) {
    has_fields_ = false;
    if (archive.lacks(name)) return;
    std::vector<double> place;
    archive.shared(name, place);
    kept_strongest_place_ = Vec3{place.at(0), place.at(1), place.at(2)};
  } else if (const auto place = ends_in_climb(plan_, energy_) ? strongest_place() : std::nullopt) {
    std::vector<double> values(place->begin(), place->end());
    archive.shared(name, values);
  }
}

void Simulation::archive(Archive& archive, bool with_fields) {
  stepper_.archive(archive, with_fields);
  energy_.archive(archive);
  if (!with_fields) archive_strongest_place(archive);
  for (std::size_t i = 0; i < monitors_.size(); ++i)
    monitors_[i]->archive(archive, "monitors/" + std::to_string(i), step());
  if (!plan_.is_faded()) return;
  std::vector<double> fade{record_fade_.start, record_fade_.end, record_error_};
  archive.shared("record_fade", fade);
  fade_records({fade.at(0), fade.at(1)}, fade.at(2));
}

void Simulation::fade_records(const Fade& fade, double error) {
  record_fade_ = fade;
  record_error_ = error;
  for (Monitor* monitor : monitors_) monitor->set_fade(fade);
}

Ending Simulation::ending(double enough) const {
  // A pulse lasts about a tenth of the time to its end.
  const double typical_field = std::sqrt(std::max(energy_.peak(), energy_.pulse_energy()) /
                                         (eps0 * volume(domain_.hierarchy().interior_bounds())));
  return {plan_.quiet_from(), 1e-4 * typical_field * plan_.sources_end() / 10, enough};
}

/// Ports that are driven together have only their own reflections.
Settling Simulation::port_settling(const Ending& now) {
  const std::vector<double>& frequencies = plan_.model().s_parameters->frequencies;
  if (plan_.is_faded()) return cell_->settling(time());
  if (driven_port_ > 0)
    return scattering_settling(ports_, driven_port_ - 1, is_free_antenna(plan_.model(), plan_.scene()),
                               frequencies, now, domain_.ranks());
  Settling worst;
  for (const int number : driven_ports_) {
    Settling own = scattering_settling({&port(number)}, 0, false, frequencies, now, domain_.ranks());
    if (std::ranges::max(own.errors) > now.enough) return own;
    raise_to(worst.errors, own.errors);
    raise_to(worst.in_s_alone, own.in_s_alone);
    if (worst.errors.empty()) worst = std::move(own);
  }
  return worst;
}

std::vector<Settling> Simulation::settlings(double enough) {
  const Ending now = ending(enough);
  std::vector<Settling> found;
  if (!driven_ports_.empty()) found.push_back(port_settling(now));
  for (Monitor* monitor : monitors_) {
    if (!found.empty() && std::ranges::max(found.back().errors) > enough) break;
    std::optional<Settling> settling = monitor->settling(step(), now);
    if (!settling) continue;
    if (time() >= record_fade_.end) std::ranges::fill(settling->errors, record_error_);
    if (monitor == far_field_) {
      for (const int number : driven_ports_)
        raise_to(settling->errors, feed_errors(port(number), settling->frequencies, now, domain_.ranks()));
    }
    found.push_back(std::move(*settling));
  }
  return found;
}

std::vector<double> Simulation::radiated_powers() const {
  std::vector<double> powers(plan_.model().far_field->frequencies.size());
  for (std::size_t f = 0; f < powers.size(); ++f) powers[f] = far_field_->flux(f);
  return powers;
}

std::vector<double> Simulation::accepted_powers() {
  const std::vector<double>& frequencies = plan_.model().far_field->frequencies;
  std::vector<double> powers(frequencies.size());
  for (const int number : driven_ports_)
    std::ranges::transform(powers, port(number).spectra(frequencies).accepted_power, powers.begin(),
                           std::plus{});
  return powers;
}

void Simulation::write(Hdf5File& file, const std::vector<Settling>& settlings) {
  const std::string root = group();
  for (Monitor* monitor : monitors_) monitor->write(file, root);
  for (const Settling& settling : settlings) {
    if (!settling.group.empty()) file.put(root + settling.group + "/settled_to", settling.errors);
  }
  energy_.write(file, root, domain_.hierarchy(), plan_.substeps(), plan_.model().energy.audit);
}

std::vector<PortSpectra> Simulation::port_spectra() {
  std::vector<PortSpectra> spectra;
  spectra.reserve(ports_.size());
  for (PortMonitor* port : ports_) spectra.push_back(port->spectra(plan_.model().s_parameters->frequencies));
  return spectra;
}

std::vector<PortWaves> Simulation::port_waves(const std::vector<double>& frequencies) {
  std::vector<PortWaves> waves(frequencies.size());
  for (PortMonitor* port : ports_) {
    const PortSpectra spectra = port->spectra(frequencies);
    for (std::size_t f = 0; f < spectra.incident.size(); ++f) {
      waves[f].incident.push_back(spectra.incident[f]);
      waves[f].outgoing.push_back(spectra.outgoing[f]);
    }
  }
  return waves;
}

std::vector<PatternFigures> Simulation::pattern_figures() const {
  return far_field_ != nullptr ? far_field_->figures() : std::vector<PatternFigures>{};
}

}  // namespace yeenest
