#include "src/monitors/far_field_monitor.hpp"

#include "src/antennas/array_weights.hpp"
#include "src/antennas/near_to_far.hpp"
#include "src/antennas/pattern_writer.hpp"
#include "src/antennas/sphere_transform.hpp"
#include "src/antennas/stored_passes.hpp"
#include "src/monitors/transform_time.hpp"
#include "src/sources/pulse.hpp"

namespace yeenest {

FarFieldMonitor::FarFieldMonitor(const Stepper& stepper, const Case& model, const HuygensBox& box, Feed feed,
                                 std::int64_t interval)
    : stepper_(stepper),
      domain_(stepper.domain()),
      model_(model),
      box_(box.bounds(domain_.hierarchy())),
      largest_cell_(box.largest_cell(domain_.hierarchy())),
      feed_(std::move(feed)),
      time_step_(stepper.time_step()),
      interval_(interval),
      surface_(domain_, box),
      electric_(model.far_field->frequencies, surface_.samples.size()),
      magnetic_(model.far_field->frequencies, surface_.samples.size()),
      electric_tails_(domain_.ranks(), keys()),
      magnetic_tails_(electric_tails_),
      electric_values_(surface_.samples.size()),
      magnetic_values_(surface_.samples.size()) {}

void FarFieldMonitor::sample_whole(std::int64_t step) {
  const double interval = static_cast<double>(interval_) * time_step_;
  domain_.fields().visit([&](const auto* fields) {
    for (std::size_t s = 0; const auto& [electric, magnetic, weights] : surface_.readings) {
      electric_values_[s] = fields[electric];
      magnetic_values_[s++] = weights[0] * fields[magnetic[0]] + weights[1] * fields[magnetic[1]];
    }
  });
  electric_.add(sample_time(Field::electric, step, time_step_), interval, electric_values_);
  magnetic_.add(sample_time(Field::magnetic, step, time_step_), interval, magnetic_values_);
  electric_tails_.add(electric_values_);
  magnetic_tails_.add(magnetic_values_);
}

std::vector<SiteKey> FarFieldMonitor::keys() const {
  std::vector<SiteKey> keys(surface_.samples.size());
  std::ranges::transform(surface_.samples, keys.begin(), &Sample::key);
  return keys;
}

void FarFieldMonitor::archive(Archive& archive, const std::string& name, std::int64_t step) {
  electric_.archive(archive, name + "/electric", keys());
  magnetic_.archive(archive, name + "/magnetic", keys());
  electric_tails_.archive(archive, name + "/electric_tails", step / interval_);
  magnetic_tails_.archive(archive, name + "/magnetic_tails", step / interval_);
}

double FarFieldMonitor::flux(std::size_t frequency) const {
  ExactSum flux;
  for (std::size_t s = 0; s < surface_.samples.size(); ++s)
    flux.add(-surface_.samples[s].area *
             (electric_(frequency, s) * std::conj(magnetic(frequency, s))).real() / 2);
  domain_.ranks().sum({&flux, 1});
  return flux.value();
}

/// The pattern settles as the fields on the box do. In a near field the radiated power takes longer, for it
/// is a small real part of their product.
std::optional<Settling> FarFieldMonitor::settling(std::int64_t step, const Ending& ending) {
  enum Sum { squares, changed_squares, first_flux, second_flux, kinds };
  const std::vector<double>& frequencies = model_.far_field->frequencies;
  std::vector<ExactSum> sums(kinds * frequencies.size());
  const auto remainders = [&](const SampleTails& tails, Field field, std::size_t index) {
    return tails.remainders(index, sample_time(field, step - step % interval_, time_step_),
                            static_cast<double>(interval_) * time_step_, ending, frequencies);
  };
  for (std::size_t index = 0; index < electric_tails_.watched().size(); ++index) {
    const std::size_t s = electric_tails_.watched()[index];
    const double area = electric_tails_.weight() * surface_.samples[s].area;
    const auto square = [&](std::complex<double> e, std::complex<double> h) {
      return std::abs(area) * (std::norm(e) / eta0 + std::norm(h) * eta0) / 4;
    };
    const Remainders more_e = remainders(electric_tails_, Field::electric, index);
    const Remainders more_h = remainders(magnetic_tails_, Field::magnetic, index);
    for (std::size_t f = 0; f < frequencies.size(); ++f) {
      const std::complex<double> e = electric_(f, s);
      const std::complex<double> h = magnetic_(f, s);
      sums[kinds * f + squares].add(square(e, h));
      for (const int estimate : {0, 1}) {
        const std::complex<double> de = more_e[estimate][f];
        const std::complex<double> dh = more_h[estimate][f];
        sums[kinds * f + changed_squares].add(square(de, dh) / 2);
        sums[kinds * f + first_flux + estimate].add(
            area * ((e + de) * std::conj(dh) + de * std::conj(h)).real() / 2);
      }
    }
  }
  domain_.ranks().sum(sums);
  Settling found{"far_field", "/far_field", frequencies, {}};
  for (std::size_t f = 0; f < frequencies.size(); ++f) {
    const auto sum = [&](Sum kind) { return std::abs(sums[kinds * f + kind].value()); };
    const double power = std::max(std::abs(flux(f)), least_power_share * sum(squares));
    found.errors.push_back(std::max({share_of(std::sqrt(sum(changed_squares)), std::sqrt(sum(squares))),
                                     share_of(sum(first_flux), power), share_of(sum(second_flux), power)}));
  }
  return found;
}

Mirrors FarFieldMonitor::mirrors() const {
  Mirrors found;
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      const Wall wall = model_.boundary.walls[a][side];
      if (wall == Wall::pml) continue;
      found[a] = {side == 0 ? model_.lines[a].front() : model_.lines[a].back(), wall == Wall::pec,
                  model_.far_field->symmetry[a] ? 0 : outward(side)};
    }
  }
  return found;
}

std::complex<double> FarFieldMonitor::magnetic(std::size_t frequency, std::size_t sample) const {
  const double own_step = stepper_.time_step(surface_.samples[sample].key.grid);
  if (own_step == time_step_) return magnetic_(frequency, sample);
  return magnetic_(frequency, sample) *
         late_sample_phase(model_.far_field->frequencies[frequency], time_step_, own_step);
}

PatternLayout FarFieldMonitor::layout() const {
  PatternLayout layout{*model_.far_field,
                       {},
                       !feed_.driven.empty(),
                       !model_.plane_waves.empty(),
                       point_sets_of(*model_.far_field)};
  const Mirrors walls = mirrors();
  for (const int a : axes) layout.hidden_sides[a] = walls[a] ? walls[a]->hidden_side : 0;
  return layout;
}

/// Yee's grid carries no wave that is shorter than pi cells. There the sphere would cost more than the run,
/// and mean nothing.
bool FarFieldMonitor::carries(double frequency) const { return pi * largest_cell_ * frequency < c0; }

SurfaceCurrents FarFieldMonitor::currents_at(std::size_t frequency) const {
  SurfaceCurrents currents{surface_.coordinates, {}};
  currents.elements.reserve(surface_.samples.size());
  for (std::size_t s = 0; s < surface_.samples.size(); ++s) {
    SurfaceCurrents::Element& element = currents.elements.emplace_back(surface_.samples[s].element);
    element.electric = eta0 * surface_.samples[s].area * magnetic(frequency, s);
    element.magnetic = surface_.samples[s].area * electric_(frequency, s);
  }
  return currents;
}

double FarFieldMonitor::seconds_to_write() const {
  const PatternLayout common = layout();
  std::vector<double> on_sphere = common.settings.frequencies;
  std::erase_if(on_sphere, [&](double frequency) { return !carries(frequency); });
  return transform_seconds(currents_at(0), box_, mirrors(), common, on_sphere, domain_.ranks());
}

Pattern FarFieldMonitor::pattern(std::size_t frequency, const PatternLayout& layout) const {
  const SurfaceCurrents currents = currents_at(frequency);
  const double hertz = layout.settings.frequencies[frequency];
  const Communicator& ranks = domain_.ranks();
  std::vector<Vec3> points;
  for (const PointSet& set : layout.point_sets)
    points.insert(points.end(), set.points.begin(), set.points.end());
  Pattern pattern{
      near_to_far(currents, mirrors(), hertz, layout.settings, ranks),
      fields_at(points, currents, box_, mirrors(), hertz, ranks),
      carries(hertz) ? sphere_transform(currents, box_, mirrors(), hertz, ranks) : SpherePattern::blank(),
      layout.copies() * flux(frequency)};
  if (layout.has_plane_wave) {
    const PlaneWave& wave = model_.plane_waves.front();
    pattern.incident_intensity =
        std::norm(wave.amplitude * Pulse(wave.waveform).spectrum(hertz)) / (2 * eta0);
  }
  return pattern;
}

void FarFieldMonitor::write(Hdf5File& file, const std::string& root) {
  const PatternLayout common = layout();
  const std::vector<double>& frequencies = common.settings.frequencies;
  const std::string group = root + "/far_field";
  const std::vector<PortWaves> waves = common.has_feed ? feed_.waves() : std::vector<PortWaves>{};
  PatternWriter writer(file, group, common);
  std::optional<PassStore> store;
  if (common.has_feed && (model_.ports.size() > 1 || has_array(model_))) {
    std::vector<int> rings(frequencies.size());
    std::ranges::transform(frequencies, rings.begin(), [&](double f) {
      return carries(f) ? sphere_rings(box_, mirrors(), f) : SpherePattern::blank().rings;
    });
    store.emplace(file, group, common, rings, model_.ports.size());
  }
  figures_.clear();
  for (std::size_t f = 0; f < frequencies.size(); ++f) {
    Pattern found = pattern(f, common);
    if (!domain_.ranks().is_root()) continue;
    if (common.has_feed) {
      found.incident_power = common.copies() * waves[f].incident_power(feed_.driven);
      found.accepted_power = common.copies() * waves[f].accepted_power(feed_.driven);
    }
    if (const std::optional<PatternFigures> figures = writer.write(f, found)) figures_.push_back(*figures);
    if (store) store->write(f, found.sphere, waves[f]);
  }
}

}  // namespace yeenest
