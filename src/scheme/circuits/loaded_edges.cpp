#include "src/scheme/circuits/loaded_edges.hpp"

namespace yeenest {
namespace {

/// Calls visit(offset, key, medium, densities) for each that a block owns, in the order of the rows. The
/// medium has the loss of a passive absorber.
template <class Visit>
void for_each_loaded_edge(const Domain& domain, const Block& block, const Loads& loads,
                          const AbsorberProfiles& absorber, Visit visit) {
  for (const IndexBox& slab : block.owned.slabs(block.axis(2))) {
    if (!loads.may_load(block.grid, slab)) continue;
    const MaterialMap map(domain.scene(), block.grid, slab);
    std::vector<std::tuple<std::size_t, int, double>> branches;
    for (const int c : axes) {
      loads.for_each(map, block.grid, c, slab & block.held(Field::electric, c),
                     [&](const Index3& site, int kind, double density) {
                       branches.emplace_back(block.offset(Field::electric, c, site), kind, density);
                     });
    }
    std::ranges::sort(branches);
    PoleRows::Densities densities;
    for (std::size_t i = 0; i < branches.size(); ++i) {
      const auto [offset, kind, density] = branches[i];
      densities.emplace_back(kind, density);
      if (i + 1 < branches.size() && std::get<0>(branches[i + 1]) == offset) continue;
      const auto [c, site] = block.electric_sample_at(offset);
      EdgeMedium medium = map.edge(c, site);
      medium.conductivity += medium.permittivity * passive_loss_rate(domain.hierarchy(), absorber, block.grid,
                                                                     Field::electric, c, site);
      visit(offset, SiteKey{block.grid, c, site}, medium, densities);
      densities.clear();
    }
  }
}

}  // namespace

LoadedEdges::LoadedEdges(Domain& domain, const std::vector<std::size_t>& blocks, const Loads& loads,
                         const AbsorberProfiles& absorber, double time_step)
    : fields_(domain.fields()), unknowns_(time_step) {
  std::vector<double> mass;
  std::vector<double> loss;
  for (const std::size_t index : blocks) {
    const Block& block = domain.blocks()[index];
    std::vector<std::size_t> on_interface = domain.delegated(block);
    std::ranges::sort(on_interface);
    PoleRows& poles = poles_.try_emplace(index, domain, block, time_step).first->second;
    for_each_loaded_edge(
        domain, block, loads, absorber,
        [&](std::size_t offset, const SiteKey& key, const EdgeMedium& medium,
            const PoleRows::Densities& densities) {
          if (std::ranges::binary_search(on_interface, offset)) return;
          if (std::ranges::all_of(densities, [&](const auto& branch) { return loads.is_pole(branch.first); }))
            return poles.add(offset, loads, medium, densities);
          const double volume = domain.hierarchy()[block.grid].edge_volume(key.component, key.site);
          mass.push_back(medium.permittivity * volume);
          loss.push_back(medium.conductivity * volume);
          is_counted_.push_back(
              domain.hierarchy().interior(block.grid).edges(key.component).contains(key.site));
          unknowns_.add_unknown(key);
          unknowns_.add_term(static_cast<std::uint32_t>(edges_.size()), volume);
          edges_.add(offset, 0, 1);
          domain.delegate(offset);
          for (const auto& [kind, density] : densities) {
            if (kind != Loads::joined_kind)
              unknowns_.add_branch(loads, unknowns_.size() - 1, kind, density * volume);
          }
        });
    poles.finish();
    if (poles.is_empty()) poles_.erase(index);
  }
  inputs_.resize(edges_.size());
  unknowns_.set_media(std::move(mass), std::move(loss), inputs_);
  terminated_.emplace(domain, loads, unknowns_, time_step);
  unknowns_.factor();
  joined_.emplace(domain, loads, unknowns_.keys(), time_step);
}

RowLoads* LoadedEdges::row_loads(std::size_t block) {
  const auto found = poles_.find(block);
  return found == poles_.end() ? nullptr : &found->second;
}

void LoadedEdges::remember() {
  for (auto& [block, poles] : poles_) poles.remember();
}

void LoadedEdges::solve(std::int64_t step) {
  for (auto& [block, poles] : poles_) poles.solve_pinned_rows();
  edges_.gather(fields_, inputs_.data());
  joined_->solve(step, unknowns_.response(), unknowns_.begin_solve(step, inputs_));
  terminated_->solve(step, unknowns_);
  unknowns_.finish_solve();
  edges_.scatter(unknowns_.values().data(), fields_);
}

void LoadedEdges::add_stored(EnergyBalance& balance) const {
  for (const auto& [block, poles] : poles_) poles.add_stored(balance);
  joined_->add_stored(balance);
  terminated_->add_stored(balance);
  unknowns_.for_each_stored([&](std::size_t unknown, EnergyBalance::Total total, double joules) {
    balance[total].add(is_counted_[unknown] ? joules : 0);
  });
}

void LoadedEdges::add_flows(EnergyBalance& balance) const {
  for (const auto& [block, poles] : poles_) poles.add_flows(balance);
  joined_->add_flows(balance);
  terminated_->add_flows(balance);
  unknowns_.for_each_flow([&](std::size_t unknown, EnergyBalance::Total total, double joules) {
    balance[total].add(is_counted_[unknown] ? joules : 0);
  });
}

void LoadedEdges::archive(Archive& archive) {
  unknowns_.archive(archive, "loaded_edges");
  for (auto& [block, poles] : poles_) poles.archive(archive, "loaded_edges");
  joined_->archive(archive);
  terminated_->archive(archive);
}

}  // namespace yeenest
