#include "src/modes/aperture_modes.hpp"

#include "src/modes/matched_load.hpp"
#include "src/stability/petsc.hpp"

namespace yeenest {
namespace {

/// A load is matched from this many times the cut-off.
constexpr double match_above_cutoff = 1.1;

/// And over at most this ratio of frequencies, for a branch that matches lower ones would take long to empty.
constexpr double widest_match = 25;

CrossSection line_of(const Scene& scene, const Aperture& aperture) {
  CrossSection whole(scene, aperture);
  const std::vector<bool> is_in_line = Conductors(whole).is_in_line;
  return std::ranges::count(is_in_line, false) == 0 ? whole : CrossSection(scene, aperture, is_in_line);
}

/// Probes and field records do not count, so that adding one changes no field.
Band band_to_match(const Case& model, const Scene& scene) {
  std::vector<double> frequencies;
  if (model.s_parameters) frequencies = model.s_parameters->frequencies;
  if (model.far_field) std::ranges::copy(model.far_field->frequencies, std::back_inserter(frequencies));
  if (frequencies.empty()) return scene.band();
  const Band asked{std::ranges::min(frequencies), std::ranges::max(frequencies)};
  return {std::min(asked.low, 0.95 * asked.middle()), std::max(asked.high, 1.05 * asked.middle())};
}

std::vector<double> values_of(const Eigen::ArrayXd& array) { return {array.begin(), array.end()}; }

}  // namespace

ApertureModes::ApertureModes(const Case& model, const Scene& scene, const Aperture& aperture)
    : section_(line_of(scene, aperture)), conductors_(section_), band_(band_to_match(model, scene)) {}

void ApertureModes::solve(const Case& model) {
  start_petsc();
  std::vector<int> numbers;
  numbers.reserve(section_.aperture->ports.size());
  for (const int port : section_.aperture->ports) numbers.push_back(model.ports[port].mode);
  adopt(search_modes(section_, conductors_, band_, numbers).packed());
  for (std::size_t place = 0; place < set_.modes.size(); ++place) {
    const double scale = std::sqrt(computed(place, {middle()}).ratio);
    set_.modes[place].voltages /= scale;
    set_.modes[place].currents *= scale;
  }
}

std::size_t ApertureModes::place_of(int number) const {
  return std::ranges::find(set_.modes, number, &Mode::number) - set_.modes.begin();
}

LineConstants ApertureModes::computed(std::size_t place, const Harmonic& harmonic) const {
  return line_constants(section_, conductors_, set_.samples, set_.modes[place], harmonic);
}

const LineConstants& ApertureModes::constants(std::size_t place, const Harmonic& harmonic) const {
  const auto [known, is_new] = known_constants_.try_emplace({place, harmonic.frequency, harmonic.time_step});
  if (is_new) known->second = computed(place, harmonic);
  return known->second;
}

/// Above it Z is inductive and Y capacitive.
double ApertureModes::cutoff(std::size_t place) const {
  const auto travels = [&](double frequency) {
    const LineConstants& line = constants(place, {frequency});
    return (line.propagation * line.impedance).imag() > 0 && (line.propagation / line.impedance).imag() > 0;
  };
  double low = middle() / 1024;
  double high = middle() * 1024;
  if (set_.modes[place].is_line || travels(low)) return 0;
  for (int halving = 0; halving < 24; ++halving) {
    const double between = std::sqrt(low * high);
    (travels(between) ? high : low) = between;
  }
  return high;
}

/// The sheet loads the mode's change over the band already, so the branches take that much less.
std::vector<BranchKind> ApertureModes::matched_load(std::size_t place, double time_step) const {
  const double corner = cutoff(place);
  const Band band{std::max({band_.low, match_above_cutoff * corner, band_.high / widest_match}),
                  std::min(band_.high, 0.3 / time_step)};
  if (band.low > 0.99 * band.high)
    return {{.resistance = std::abs(computed(place, {std::max(band.low, 1.2 * corner)}).impedance)}};
  return fit_matched_load(band, corner, time_step, [&](double frequency) {
    const Harmonic harmonic{frequency, time_step};
    const LineConstants line = computed(place, harmonic);
    return line.overlap / line.node_impedance - harmonic.mean() * line.stray_loss;
  });
}

Termination ApertureModes::termination() const {
  Termination load;
  Eigen::ArrayXd lengths(section_.size());
  for (Eigen::Index e = 0; const CrossSection::Edge& edge : section_.edges) {
    load.edges.push_back({section_.aperture->grid, edge.component, edge.site});
    lengths[e++] = edge.length;
  }
  load.losses = values_of(sheet_conductances(section_) * lengths.square());
  for (std::size_t place = 0; place < set_.modes.size(); ++place) {
    const Mode& mode = set_.modes[place];
    const auto branches = [this, place](double time_step) {
      const auto [known, is_new] = known_loads_.try_emplace({place, time_step});
      if (is_new) known->second = matched_load(place, time_step);
      return known->second;
    };
    load.modes.push_back({values_of(mode.voltages.col(0).array() / lengths),
                          values_of(mode.currents.col(0).array() * lengths), branches});
    for (const auto& column : mode.voltages.colwise())
      load.meters.push_back(values_of(column.array() / lengths));
  }
  return load;
}

std::size_t ApertureModes::first_meter(std::size_t place) const {
  std::size_t meters = 0;
  for (const Mode& mode : std::span(set_.modes).first(place)) meters += mode.voltages.cols();
  return meters;
}

}  // namespace yeenest
