#include "src/scheme/interface/interface.hpp"

namespace yeenest {

void Interface::read_edges(std::size_t block, const Offsets& stretch) {
  if (const auto found = edges_.find(block); found != edges_.end()) read(found->second, stretch);
}

void Interface::read_all_edges() {
  for (const auto& [block, edges] : edges_) read(edges);
}

void Interface::read(const BlockEdges& edges, const Offsets& stretch) {
  edges.read.gather(domain_.fields(), sums_.data() + edges.first_strand, stretch);
}

void Interface::finish_solve_and_post() {
  unknowns_.finish_solve();
  std::ranges::copy(unknowns_.values(), solution_.begin());
  solved_.post(solution_);
}

void Interface::write_edges(std::size_t block, const Offsets& stretch) {
  if (const auto found = edges_.find(block); found != edges_.end()) write(found->second, stretch);
}

void Interface::write_all_edges() {
  for (const auto& [block, edges] : edges_) write(edges);
}

void Interface::write(const BlockEdges& edges, const Offsets& stretch) {
  if (stretch.first == 0) {
    std::ranges::transform(edges.followers, follower_values_.begin(), [&](const Follower& follower) {
      const double first = solution_[follower.leaders[0]];
      return first + follower.share * (solution_[follower.leaders[1]] - first);
    });
  }
  edges.written.scatter(follower_values_.data(), domain_.fields(), stretch);
}

/// The interface's own terms are those of its unknowns and their branches, less those of the grids' edges.
void Interface::enter(EnergyBalance& balance, std::size_t unknown, EnergyBalance::Total total,
                      double joules) const {
  balance[total].add(joules);
  if (!balance.has_interfaces()) return;
  const EnergyBalance::InterfaceTerm term =
      total == EnergyBalance::stored ? EnergyBalance::lumped_stored : EnergyBalance::lumped_dissipated;
  balance[EnergyBalance::index(subgrid_of_unknown_[unknown], term)].add(
      total == EnergyBalance::supplied ? -joules : joules);
}

void Interface::add_stored(EnergyBalance& balance) const {
  unknowns_.for_each_stored([&](std::size_t unknown, EnergyBalance::Total total, double joules) {
    enter(balance, unknown, total, joules);
  });
  if (!balance.has_interfaces()) return;
  for (const OwnStrand& strand : strands_) {
    const double field = domain_.fields()[strand.offset];
    balance[EnergyBalance::index(strand.subgrid, EnergyBalance::lumped_stored)].add(
        -strand.volume * strand.permittivity * field * field / 2);
  }
}

void Interface::add_flows(EnergyBalance& balance, const RealArray& before) const {
  unknowns_.for_each_flow([&](std::size_t unknown, EnergyBalance::Total total, double joules) {
    enter(balance, unknown, total, joules);
  });
  // The hanging variable is what a grid's own boundary equation lacks, and supplies (E + E')/2 times that.
  for (std::size_t s = 0; s < strands_.size(); ++s) {
    const OwnStrand& strand = strands_[s];
    const double change = domain_.fields()[strand.offset] - before[strand.offset];
    const double mean = before[strand.offset] + change / 2;
    const double hanging = strand.permittivity * change / time_step_ + strand.conductivity * mean + sums_[s];
    const double work_per_current = time_step_ * strand.volume * mean;
    balance[EnergyBalance::index(strand.subgrid,
                                 strand.is_fine ? EnergyBalance::into_fine : EnergyBalance::into_coarse)]
        .add(work_per_current * hanging);
    balance[EnergyBalance::index(strand.subgrid, EnergyBalance::lumped_dissipated)].add(
        -work_per_current * strand.conductivity * mean);
  }
}

}  // namespace yeenest
