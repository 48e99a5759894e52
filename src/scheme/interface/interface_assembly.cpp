// The set-up of an Interface: which edges it reads and writes, and the systems between them.

#include "src/materials/material_map.hpp"
#include "src/scheme/interface/interface.hpp"
#include "src/scheme/interface/interface_rule.hpp"

namespace yeenest {
namespace {

/// The entry that has a value with a lag.
std::uint32_t image_of(std::uint32_t entry, double lag, SharedValues& values, SeamImages& images) {
  if (lag == 0) return entry;
  const std::uint32_t image = values.add_spare();
  images.add(entry, image, lag);
  return image;
}

}  // namespace

void Interface::Patch::for_each_strand(const std::function<void(const Index3&, int)>& visit) const {
  const int ratio = is_fine() ? geometry.fine().ratio[component] : 1;
  // Strands that follow each other lie in one plane, so that a sweep can take them as it passes.
  const int innermost = sites.size(block.row_axis) > 1 ? block.row_axis : block.axis(1);
  sites.for_each(
      [&](const Index3& site) {
        const int along = site[component];
        const int past_start = (along - shift[component]) % ratio;
        if (past_start == 0 || along == sites.lo[component])
          visit(site, std::min(ratio - past_start, sites.hi[component] - along));
      },
      innermost);
}

Interface::Interface(Domain& domain, const Loads& loads, const InterfaceScope& scope, double time_step,
                     Sides sides, double mass_share)
    : domain_(domain),
      time_step_(time_step),
      sides_(sides),
      gathered_(domain.ranks(), Channel::gathered),
      unknowns_(time_step),
      solved_(domain.ranks(), Channel::solved) {
  StrandLoads strand_loads;
  for (const Patch& patch : patches(scope, sides, false)) add_strands(patch, loads, strand_loads);
  for (const Patch& patch : patches(scope, sides == Sides::both ? Sides::coarse : Sides::fine, false))
    add_systems(patch);
  for (const Patch& patch : patches(scope, sides, true)) add_followers(patch);
  for (SharedValues* values : {&gathered_, &solved_}) scope.is_shared ? values->connect() : values->close();
  sums_.resize(gathered_.size());
  solution_.resize(solved_.size());
  for (auto& [block, edges] : edges_) {
    edges.read.order_for_gathering();
    edges.written.order_for_scattering();
    follower_values_.resize(std::max(follower_values_.size(), edges.followers.size()));
  }
  // Each of these exchanges messages, so their order is fixed.
  std::vector<double> mass = lumped(&OwnStrand::permittivity);
  std::vector<double> loss = lumped(&OwnStrand::conductivity);
  lump_branches(loads, strand_loads, scope.is_shared);
  if (sides == Sides::coarse) loads_.film_loss = lumped(&OwnStrand::film_conductivity);
  unknowns_.set_media(std::move(mass), std::move(loss), lumped(&OwnStrand::metal));
  for (OwnStrand& strand : strands_) strand.permittivity *= mass_share;
  if (sides != Sides::both) return;
  add_branches(loads, take_loads());
  unknowns_.factor();
}

/// Block by block.
std::vector<Interface::Patch> Interface::patches(const InterfaceScope& scope, Sides sides,
                                                 bool with_ghosts) const {
  const Hierarchy& hierarchy = domain_.hierarchy();
  std::map<const Block*, std::vector<int>> subgrids_of_block;
  for (const int subgrid : scope.subgrids) {
    if (sides != Sides::fine)
      subgrids_of_block[domain_.block_of(hierarchy[subgrid].parent)].push_back(subgrid);
    if (sides != Sides::coarse) subgrids_of_block[domain_.block_of(subgrid)].push_back(subgrid);
  }
  subgrids_of_block.erase(nullptr);
  std::vector<Patch> found;
  for (const auto& [block, subgrids] : subgrids_of_block) {
    for (const Index3& shift : hierarchy[block->grid].lattice.periodic_shifts()) {
      const IndexBox nearby = block->stored.grown(1, 0).shifted(-shift);
      for (const int subgrid : subgrids) {
        const bool is_fine = subgrid == block->grid;
        if (!is_fine && (hierarchy[subgrid].in_parent & nearby).empty()) continue;
        const InterfaceGeometry geometry(hierarchy, subgrid);
        for (const int c : axes) {
          for (const IndexBox& layer : is_fine ? geometry.fine_edges(c) : geometry.coarse_edges(c)) {
            const IndexBox sites =
                layer.shifted(shift) & (with_ghosts ? block->held(Field::electric, c) : block->owned);
            if (!sites.empty()) found.push_back({*block, geometry, c, sites, shift});
          }
        }
      }
    }
  }
  return found;
}

int Interface::solver_of(const InterfaceGeometry& geometry, const Index3& coarse_site) const {
  return sides_ == Sides::both ? domain_.owner(geometry.fine().parent, coarse_site)
                               : domain_.owner(geometry.subgrid(), geometry.strand_on(coarse_site));
}

void Interface::add_strands(const Patch& patch, const Loads& loads, StrandLoads& strand_loads) {
  const Block& block = patch.block;
  const int c = patch.component;
  const MaterialMap map(domain_.scene(), block.grid, patch.sites);
  BlockEdges& edges = edges_of(block);
  edges.first_strand = strands_.size() - edges.read.size();
  patch.for_each_strand([&](const Index3& first, int length) {
    OwnStrand strand{patch.geometry.subgrid(), patch.is_fine(), block.offset(Field::electric, c, first),
                     domain_.hierarchy()[block.grid].edge_volume(c, first)};
    for (int i = 0; i < length; ++i) {
      const EdgeMedium medium = map.edge(c, moved(first, c, i));
      strand.permittivity += medium.permittivity;
      const double film = sides_ == Sides::coarse ? medium.film_conductivity : 0;
      strand.conductivity += medium.conductivity - film;
      strand.film_conductivity += film;
      strand.metal += medium.is_metal ? 1 : 0;
      domain_.delegate(strand.offset + i * block.stride(c));
      if (sides_ == Sides::coarse) domain_.pin_early(strand.offset);
    }
    strands_.push_back(strand);
    gathered_.own({block.grid, c, first});
    edges.read.add(strand.offset, block.stride(c), length, block.stride(block.axis(2)));
  });
  loads.for_each(map, block.grid, c, patch.sites, [&](const Index3& site, int kind, double density) {
    const Index3 first = moved(site, c, patch.is_fine() ? -(site[c] % patch.geometry.fine().ratio[c]) : 0);
    strand_loads[kind][gathered_.find({block.grid, c, first}, domain_.ranks().rank())] += density;
  });
}

void Interface::add_systems(const Patch& patch) {
  patch.for_each_strand([&](const Index3& site, int /*length*/) {
    if (!patch.is_fine()) return add_system(patch, site);
    const auto [coarse_site, offset] = patch.geometry.coarse_below(site);
    if (offset == Index3{}) add_system(patch, coarse_site);
  });
}

void Interface::add_system(const Patch& patch, const Index3& coarse_site) {
  const int subgrid = patch.geometry.subgrid();
  const InterfaceSystem system =
      coupling_of(patch.geometry.fine()).system_at(patch.geometry, patch.component, coarse_site);
  for (const auto& weights : system.conditions)
    unknowns_.add_condition(static_cast<std::uint32_t>(unknowns_.size()), weights);
  for (const InterfaceSystem::Unknown& unknown : system.unknowns) {
    solved_.own(unknown.key);
    subgrid_of_unknown_.push_back(subgrid);
    unknowns_.add_unknown(unknown.key);
    for (const auto& [strand, weight, lag] : unknown.equations) {
      if (sides_ == (strand.grid == subgrid ? Sides::coarse : Sides::fine)) continue;
      unknowns_.add_term(
          image_of(gathered_.find(strand, domain_.owner(strand.grid, strand.site)), lag, gathered_,
                   sum_images_),
          weight * domain_.hierarchy()[strand.grid].edge_volume(strand.component, strand.site));
    }
  }
}

void Interface::add_followers(const Patch& patch) {
  const int c = patch.component;
  const int parent = patch.geometry.fine().parent;
  const Coupling coupling = coupling_of(patch.geometry.fine());
  const auto index_of = [&](const Following::Leader& leader) {
    const double lag = domain_.hierarchy()[patch.block.grid].lattice.lag_at(patch.shift) +
                       patch.geometry.parent().lattice.lag_at(leader.coarse_site);
    return image_of(solved_.find(leader.unknown, solver_of(patch.geometry, leader.coarse_site)), lag, solved_,
                    solution_images_);
  };
  patch.for_each_strand([&](const Index3& first, int length) {
    const Index3 site = first - patch.shift;
    const Following::Leader itself{{parent, c, site}, site};
    const Following following =
        patch.is_fine() ? coupling.following_at(patch.geometry, c, site) : Following{{itself, itself}, 0};
    edges_of(patch.block)
        .followers.push_back(
            {{index_of(following.leaders[0]), index_of(following.leaders[1])}, following.share});
    const std::size_t offset = patch.block.offset(Field::electric, c, first);
    edges_of(patch.block)
        .written.add(offset, patch.block.stride(c), length, patch.block.stride(patch.block.axis(2)));
    for (int i = 0; i < length; ++i) domain_.pin(offset + i * patch.block.stride(c));
  });
}

std::vector<double> Interface::lumped(double OwnStrand::*quantity) {
  std::ranges::transform(strands_, sums_.begin(), quantity);
  gathered_.share(sums_);
  sum_images_.copy(sums_);
  return unknowns_.combined(sums_);
}

/// Branches are lumped onto the unknowns as mass is, which keeps them passive.
void Interface::lump_branches(const Loads& loads, StrandLoads& strand_loads, bool is_shared) {
  std::vector<double> holders(loads.kinds().size());
  for (const auto& [kind, weights] : strand_loads) holders[kind] = 1;
  if (is_shared) domain_.ranks().sum(holders);
  for (int kind = 0; kind < std::ssize(holders); ++kind) {
    if (holders[kind] == 0) continue;
    std::ranges::fill(sums_, 0);
    for (const auto& [strand, weight] : strand_loads[kind]) sums_[strand] = weight;
    gathered_.share(sums_);
    sum_images_.copy(sums_);
    const std::vector<double> weights = unknowns_.combined(sums_);
    for (std::size_t u = 0; u < weights.size(); ++u) {
      if (weights[u] > 0) loads_.branches[{kind, u}] = weights[u];
    }
  }
}

void Interface::add_branches(const Loads& loads, const LumpedLoads& lumped) {
  for (const auto& [place, weight] : lumped.branches)
    unknowns_.add_branch(loads, place.second, place.first, weight);
}

}  // namespace yeenest
