#include "src/scheme/circuits/joined_parts.hpp"

namespace yeenest {

JoinedParts::JoinedParts(const Domain& domain, const Loads& loads, const std::vector<SiteKey>& unknowns,
                         double time_step)
    : shared_(domain, Channel::joined_parts, unknowns) {
  for (int number = 0; const auto& [gap, kinds] : loads.joined()) {
    Part part{.number = number++};
    const double weight = gap.height() * gap.height();
    std::vector<SiteKey> edges;
    for (const Gap::Edge& edge : gap.edges) {
      edges.push_back({edge.grid, gap.direction, edge.site});
      part.shares.push_back(gap.weight(edge) / weight);
    }
    std::optional<SharedEdges::Group> group = shared_.add(edges);
    if (!group) continue;
    part.group = std::move(*group);
    for (const BranchKind& kind : kinds) {
      part.branches.emplace_back(kind, time_step).add(0, weight);
      part.branches.back().add_conductances({&part.conductance, 1});
    }
    parts_.push_back(std::move(part));
  }
}

void JoinedParts::solve(std::int64_t step, std::span<const double> response, std::span<double> values) {
  if (parts_.empty()) return;
  for (const Part& part : parts_) {
    // An edge's terms in u, and in the change of u with J.
    shared_.pack(part.group, [&](std::size_t place, std::size_t unknown) {
      const double share = part.shares[place];
      return SharedEdges::Terms{share * values[unknown], share * share * response[unknown]};
    });
  }
  shared_.exchange();
  for (Part& part : parts_) solve(part, step, response, values);
}

/// u' = free - compliance J, and J = conductance (u + u') / 2 + known.
void JoinedParts::solve(Part& part, std::int64_t step, std::span<const double> response,
                        std::span<double> values) {
  double free = 0;
  double compliance = 0;
  for (const SharedEdges::Terms& terms : shared_.unpack(part.group)) {
    free += terms[0];
    compliance += terms[1];
  }
  double known = 0;
  for (Branches& branches : part.branches) branches.subtract_history(step, std::array{-1.0}, {&known, 1});
  const double moment =
      (part.conductance * (part.mean_field + free) / 2 + known) / (1 + part.conductance * compliance / 2);
  for (std::size_t place = 0; place < part.shares.size(); ++place) {
    if (const auto& unknown = part.group.edges[place].unknown)
      values[*unknown] -= response[*unknown] * part.shares[place] * moment;
  }
  const double after = free - compliance * moment;
  for (Branches& branches : part.branches) branches.advance({&part.mean_field, 1}, {&after, 1});
  part.mean_field = after;
}

void JoinedParts::add_stored(EnergyBalance& balance) const {
  for (const Part& part : parts_) {
    if (!part.group.is_counted()) continue;
    for (const Branches& branches : part.branches)
      branches.for_each_stored(
          [&](std::uint32_t, double joules) { balance[EnergyBalance::stored].add(joules); });
  }
}

void JoinedParts::add_flows(EnergyBalance& balance) const {
  for (const Part& part : parts_) {
    if (!part.group.is_counted()) continue;
    for (const Branches& branches : part.branches)
      branches.for_each_dissipated(
          [&](std::uint32_t, double joules) { balance[EnergyBalance::dissipated].add(joules); });
  }
}

/// A row for each branch: its current and charge, and the part's u.
void JoinedParts::archive(Archive& archive) {
  std::vector<SiteKey> keys;
  std::vector<std::pair<Part*, Branches*>> rows;
  for (Part& part : parts_) {
    if (!part.group.is_counted() && !archive.is_restoring()) continue;
    for (int branch = 0; Branches & branches : part.branches) {
      keys.push_back({0, 0, {part.number, branch++, 0}});
      rows.emplace_back(&part, &branches);
    }
  }
  archive.keyed("joined_parts", keys, 3,
                [rows = std::move(rows)](std::size_t row, std::size_t column) -> double& {
                  return column == 2 ? rows[row].first->mean_field : rows[row].second->state(0, column);
                });
}

}  // namespace yeenest
