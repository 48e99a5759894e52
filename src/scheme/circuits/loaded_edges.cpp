#include "src/scheme/circuits/loaded_edges.hpp"

#include <utility>

namespace yeenest {

LoadedEdges::LoadedEdges(Domain& domain, const std::vector<std::size_t>& blocks, const Loads& loads,
                         const AbsorberProfiles& absorber, double time_step)
    : fields_(domain.fields()), unknowns_(time_step) {
  std::vector<double> mass;
  std::vector<double> loss;
  for (const std::size_t index : blocks) {
    const Block& block = domain.blocks()[index];
    std::vector<std::size_t> on_interface = domain.delegated(block);
    std::ranges::sort(on_interface);
    for (const IndexBox& slab : block.owned.slabs(block.axis(2))) {
      if (!loads.may_load(block.grid, slab)) continue;
      const MaterialMap map(domain.scene(), block.grid, slab);
      // Sorted by offset, so that the edges come in the order of the rows.
      std::vector<std::tuple<std::size_t, int, SiteKey, double>> branches;
      for (const int c : axes) {
        loads.for_each(map, block.grid, c, slab & block.held(Field::electric, c),
                       [&](const Index3& site, int kind, double density) {
                         branches.emplace_back(block.offset(Field::electric, c, site), kind,
                                               SiteKey{block.grid, c, site}, density);
                       });
      }
      std::ranges::sort(branches);
      std::optional<std::size_t> last;
      for (const auto& [offset, kind, key, density] : branches) {
        if (std::ranges::binary_search(on_interface, offset)) continue;
        const double volume = domain.hierarchy()[block.grid].edge_volume(key.component, key.site);
        if (std::exchange(last, offset) != offset) {
          const EdgeMedium medium = map.edge(key.component, key.site);
          mass.push_back(medium.permittivity * volume);
          const double rate = passive_loss_rate(domain.hierarchy(), absorber, block.grid, Field::electric,
                                                key.component, key.site);
          loss.push_back((medium.conductivity + rate * medium.permittivity) * volume);
          is_counted_.push_back(
              domain.hierarchy().interior(block.grid).edges(key.component).contains(key.site));
          unknowns_.add_unknown(key);
          unknowns_.add_term(static_cast<std::uint32_t>(edges_.size()), volume);
          edges_.add(offset, 0, 1);
          domain.delegate(offset);
        }
        if (kind != Loads::joined_kind)
          unknowns_.add_branch(loads, unknowns_.size() - 1, kind, density * volume);
      }
    }
  }
  inputs_.resize(edges_.size());
  unknowns_.set_media(std::move(mass), std::move(loss), inputs_);
  terminated_.emplace(domain, loads, unknowns_, time_step);
  unknowns_.factor();
  joined_.emplace(domain, loads, unknowns_.keys(), time_step);
}

void LoadedEdges::solve(std::int64_t step) {
  edges_.gather(fields_, inputs_.data());
  joined_->solve(step, unknowns_.response(), unknowns_.begin_solve(step, inputs_));
  terminated_->solve(step, unknowns_);
  unknowns_.finish_solve();
  edges_.scatter(unknowns_.values().data(), fields_);
}

void LoadedEdges::add_stored(EnergyBalance& balance) const {
  joined_->add_stored(balance);
  terminated_->add_stored(balance);
  unknowns_.for_each_stored([&](std::size_t unknown, EnergyBalance::Total total, double joules) {
    balance[total].add(is_counted_[unknown] ? joules : 0);
  });
}

void LoadedEdges::add_flows(EnergyBalance& balance) const {
  joined_->add_flows(balance);
  terminated_->add_flows(balance);
  unknowns_.for_each_flow([&](std::size_t unknown, EnergyBalance::Total total, double joules) {
    balance[total].add(is_counted_[unknown] ? joules : 0);
  });
}

void LoadedEdges::archive(Archive& archive) {
  unknowns_.archive(archive, "loaded_edges");
  joined_->archive(archive);
  terminated_->archive(archive);
}

}  // namespace yeenest
