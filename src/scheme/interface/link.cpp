#include "src/scheme/interface/link.hpp"

#include "src/materials/lightening.hpp"

namespace yeenest {

Link::Link(Domain& domain, const Loads& loads, const InterfaceScope& scope, int substeps, double parent_step,
           double child_step)
    : filter_(substeps),
      parent_step_(parent_step),
      child_step_(child_step),
      parent_side_(domain, loads, scope, parent_step, Interface::Sides::coarse,
                   Lightening::mass_share(substeps)),
      child_side_(domain, loads, scope, child_step, Interface::Sides::fine) {
  EdgeUnknowns& parent = parent_side_.unknowns();
  EdgeUnknowns& child = child_side_.unknowns();
  place_loads(loads);
  for (std::size_t edge = 0; edge < parent.size(); ++edge) {
    if (is_linked(edge)) parent.scale_mass(edge, Lightening::mass_share(substeps));
    if (!parent.is_metal(edge) && !child.is_metal(edge)) continue;
    parent.make_metal(edge);
    child.make_metal(edge);
  }
  parent.factor();
  for (std::size_t edge = 0; edge < parent.size(); ++edge)
    admittance_.push_back(is_linked(edge) && !parent.is_metal(edge) ? 2 / parent.response()[edge] : 0);
  child.factor(admittance_);
  for (auto* values : {&down_, &last_down_, &prompt_, &carry_, &last_carry_, &in_squares_, &back_squares_})
    values->resize(admittance_.size());
}

bool Link::is_linked(std::size_t edge) {
  return parent_side_.unknowns().mass(edge) > 0 && child_side_.unknowns().mass(edge) > 0;
}

void Link::place_loads(const Loads& loads) {
  const Interface::LumpedLoads coarse = parent_side_.take_loads();
  Interface::LumpedLoads on_child = child_side_.take_loads();
  Interface::LumpedLoads on_parent;
  for (const auto& [place, weight] : coarse.branches)
    (is_linked(place.second) ? on_child : on_parent).branches[place] += weight;
  parent_side_.add_branches(loads, on_parent);
  child_side_.add_branches(loads, on_child);
  for (std::size_t edge = 0; edge < coarse.film_loss.size(); ++edge)
    (is_linked(edge) ? child_side_ : parent_side_).unknowns().add_loss(edge, coarse.film_loss[edge]);
}

void Link::send_down(std::int64_t parent_step) {
  down_.swap(last_down_);
  carry_.swap(last_carry_);
  for (auto* sums : {&prompt_, &carry_, &in_squares_, &back_squares_}) std::ranges::fill(*sums, 0);
  // With no hanging variable, Ebar would be Z J.
  const std::span<const double> unloaded = parent_side_.begin_solve(parent_step);
  const std::span<const double> before = parent_side_.unknowns().previous();
  for (std::size_t edge = 0; edge < down_.size(); ++edge) down_[edge] = (before[edge] + unloaded[edge]) / 4;
}

void Link::solve_child_side(std::int64_t child_step) {
  const int p = substeps();
  const auto k = static_cast<int>(child_step % p);
  const double new_in = filter_.new_weight(k);
  const double old_in = filter_.old_weight(k);
  const double new_back = filter_.new_weight(p - 1 - k) / p;
  const double old_back = filter_.old_weight(p - 1 - k) / p;
  const std::span<double> after = child_side_.begin_solve(child_step);
  const std::span<const double> before = child_side_.unknowns().previous();
  const std::span<const double> response = child_side_.unknowns().response();
  for (std::size_t edge = 0; edge < down_.size(); ++edge) {
    const double in = new_in * down_[edge] + old_in * last_down_[edge];
    after[edge] += response[edge] * 2 * in * admittance_[edge];
    const double back = (before[edge] + after[edge]) / 2 - in;
    prompt_[edge] += new_back * back;
    carry_[edge] += old_back * back;
    in_squares_[edge] += in * in;
    back_squares_[edge] += back * back;
  }
  child_side_.finish_solve_and_post();
}

void Link::return_up() {
  const std::span<double> after = parent_side_.unknowns().values();
  const std::span<const double> before = parent_side_.unknowns().previous();
  for (std::size_t edge = 0; edge < down_.size(); ++edge) {
    if (admittance_[edge] > 0) after[edge] = 2 * (down_[edge] + up(edge)) - before[edge];
  }
  parent_side_.finish_solve_and_post();
}

void Link::add_stored(EnergyBalance& balance) const {
  for (std::size_t edge = 0; edge < down_.size(); ++edge) {
    const double joules = child_step_ * admittance_[edge] * filter_.stored(down_[edge], carry_[edge]);
    balance[EnergyBalance::stored].add(joules);
    if (!balance.has_interfaces()) continue;
    const int subgrid = parent_side_.subgrid_of(edge);
    balance[EnergyBalance::index(subgrid, EnergyBalance::lumped_stored)].add(joules);
    balance[balance.link_index(subgrid, EnergyBalance::link_stored)].add(joules);
  }
}

void Link::add_flows(EnergyBalance& balance) const {
  for (std::size_t edge = 0; edge < down_.size(); ++edge) {
    const int subgrid = parent_side_.subgrid_of(edge);
    const auto add = [&](std::size_t entry, double joules_ohms) {
      balance[entry].add(admittance_[edge] * joules_ohms);
    };
    add(balance.link_index(subgrid, EnergyBalance::from_parent),
        parent_step_ * (down_[edge] * down_[edge] - up(edge) * up(edge)));
    add(balance.link_index(subgrid, EnergyBalance::from_child),
        child_step_ * (back_squares_[edge] - in_squares_[edge]));
    const double lost =
        child_step_ * filter_.lost(back_squares_[edge], prompt_[edge], carry_[edge], last_carry_[edge]);
    add(balance.link_index(subgrid, EnergyBalance::link_dissipated), lost);
    add(EnergyBalance::index(subgrid, EnergyBalance::lumped_dissipated), lost);
    add(EnergyBalance::dissipated, lost);
  }
}

void Link::archive(Archive& archive) {
  parent_side_.unknowns().archive(archive, "links/parent");
  child_side_.unknowns().archive(archive, "links/child");
  archive.keyed("links/waves", parent_side_.unknowns().keys(), 2,
                [this](std::size_t edge, std::size_t column) -> double& {
                  return (column == 0 ? down_ : carry_)[edge];
                });
}

}  // namespace yeenest
