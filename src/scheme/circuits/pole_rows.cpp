#include "src/scheme/circuits/pole_rows.hpp"

namespace yeenest {
namespace {

PoleMedium medium_of(const Loads& loads, const EdgeMedium& edge, const PoleRows::Densities& densities,
                     double time_step) {
  PoleMedium medium{edge.permittivity, edge.conductivity};
  double loss = edge.conductivity;
  for (const auto& [kind, density] : densities) {
    const BranchKind& branch = loads.kinds()[kind];
    medium.poles.push_back({kind, density, branch.inductance, branch.resistance, branch.elastance,
                            branch.inertia(time_step), branch.admittance(time_step)});
    loss += density * medium.poles.back().admittance;
  }
  medium.keep = edge.permittivity / time_step - loss / 2;
  medium.inverse = edge.permittivity > 0 ? 1 / (edge.permittivity / time_step + loss / 2) : 0;
  return medium;
}

}  // namespace

void PoleRows::add(std::size_t offset, const Loads& loads, const EdgeMedium& medium,
                   const Densities& densities) {
  const auto [known, is_new] =
      known_media_.try_emplace({medium.permittivity, medium.conductivity, densities}, media_.size());
  if (is_new) media_.push_back(medium_of(loads, medium, densities, time_step_));
  const bool starts_line = (offset - block_.origin) % block_.pitch == 0;
  if (runs_.empty() || starts_line || runs_.back().offset + runs_.back().count != offset ||
      runs_.back().medium != known->second || runs_.back().count == PoleRun::longest)
    runs_.push_back({.offset = offset, .medium = known->second});
  ++runs_.back().count;
  domain_.delegate_within_row(offset);
}

void PoleRows::finish() {
  known_media_.clear();
  if (runs_.empty()) return;
  runs_.shrink_to_fit();
  std::size_t states = 0;
  for (std::size_t index = 0; index < runs_.size(); ++index) {
    PoleRun& run = runs_[index];
    row_starts_.resize((run.offset - block_.origin) / block_.row_size() + 1, index);
    run.states = states;
    states += run.count;
    for (const PoleMedium::Pole& pole : media_[run.medium].poles)
      states += std::size_t{run.count} * pole.states();
  }
  row_starts_.resize(block_.rows() + 1, runs_.size());
  states_.resize(states + 1);
}

void PoleRows::solve(int first, int end, bool pinned) {
  if (row_starts_[first] == row_starts_[end]) return;
  while (first < end) {
    int last = first;
    while (last < end && is_pinned_[last] == pinned) ++last;
    if (last > first) {
      step_pole_runs({runs_.data() + row_starts_[first], runs_.data() + row_starts_[last]}, media_,
                     time_step_, states_.data(), domain_.fields());
    }
    first = last + 1;
  }
}

void PoleRows::for_each_edge(const std::function<void(const Edge&)>& visit) const {
  const std::size_t spare = states_.size() - 1;
  for (const PoleRun& run : runs_) {
    const auto [component, site] = block_.electric_sample_at(run.offset);
    Edge edge{{block_.grid, component, site}, &media_[run.medium], run.states, {}};
    for (int i = 0; i < run.count; ++i, ++edge.field, ++edge.key.site[block_.row_axis]) {
      edge.poles.clear();
      std::size_t place = edge.field;
      for (const PoleMedium::Pole& pole : edge.medium->poles) {
        const std::size_t current = pole.has_current() ? place += run.count : spare;
        edge.poles.push_back({&pole, current, pole.has_charge() ? place += run.count : spare});
      }
      visit(edge);
    }
  }
}

double PoleRows::counted_volume(const SiteKey& edge) const {
  const Hierarchy& hierarchy = domain_.hierarchy();
  return hierarchy.interior(edge.grid).edges(edge.component).contains(edge.site)
             ? hierarchy[edge.grid].edge_volume(edge.component, edge.site)
             : 0;
}

void PoleRows::add_stored(EnergyBalance& balance) const {
  const auto square = [this](std::size_t place) { return states_[place] * states_[place]; };
  for_each_edge([&](const Edge& edge) {
    double twice = edge.medium->permittivity * square(edge.field);
    for (const auto& [pole, current, charge] : edge.poles)
      twice += pole->density * (pole->inductance * square(current) + pole->elastance * square(charge));
    balance[EnergyBalance::stored].add(counted_volume(edge.key) * twice / 2);
  });
}

void PoleRows::add_flows(EnergyBalance& balance) const {
  for_each_edge([&](const Edge& edge) {
    const double field = (earlier_[edge.field] + states_[edge.field]) / 2;
    double power = edge.medium->conductivity * field * field;
    for (const auto& [pole, current, charge] : edge.poles) {
      const double mean = pole->admittance *
                          (field + (pole->inertia * earlier_[current] - pole->elastance * earlier_[charge]));
      power += pole->density * pole->resistance * mean * mean;
    }
    balance[EnergyBalance::dissipated].add(counted_volume(edge.key) * power * time_step_);
  });
}

void PoleRows::archive(Archive& archive, const std::string& name) {
  std::vector<SiteKey> edges;
  std::vector<SiteKey> branches;
  std::vector<std::size_t> fields;
  std::vector<std::array<std::size_t, 2>> poles;
  for_each_edge([&](const Edge& edge) {
    edges.push_back(edge.key);
    fields.push_back(edge.field);
    for (const auto& [pole, current, charge] : edge.poles) {
      branches.push_back({edge.key.grid, edge.key.component + 3 * pole->kind, edge.key.site});
      poles.push_back({current, charge});
    }
  });
  archive.keyed(name + "/values", edges, 1,
                [this, fields = std::move(fields)](std::size_t row, std::size_t /*column*/) -> double& {
                  return states_[fields[row]];
                });
  archive.keyed(name + "/branches", branches, 2,
                [this, poles = std::move(poles)](std::size_t row, std::size_t column) -> double& {
                  return states_[poles[row][column]];
                });
}

}  // namespace yeenest
