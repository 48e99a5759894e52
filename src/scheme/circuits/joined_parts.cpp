#include "src/scheme/circuits/joined_parts.hpp"

namespace yeenest {

JoinedParts::JoinedParts(const Domain& domain, const Loads& loads, const std::vector<SiteKey>& unknowns,
                         double time_step)
    : rank_(domain.ranks().rank()), mailbox_(domain.ranks(), Channel::joined_parts) {
  std::map<SiteKey, std::size_t> places;
  for (const auto& [gap, kinds] : loads.joined()) {
    for (const Gap::Edge& edge : gap.edges) places[{edge.grid, gap.direction, edge.site}] = unknowns.size();
  }
  for (std::size_t unknown = 0; unknown < unknowns.size() && !places.empty(); ++unknown) {
    if (const auto place = places.find(unknowns[unknown]); place != places.end()) place->second = unknown;
  }
  for (int number = 0; const auto& [gap, kinds] : loads.joined()) {
    Part part{.number = number++};
    const double weight = gap.height() * gap.height();
    for (const Gap::Edge& edge : gap.edges) {
      part.edges.push_back({gap.weight(edge) / weight, domain.owner(edge.grid, edge.site),
                            places.at({edge.grid, gap.direction, edge.site})});
    }
    if (std::ranges::none_of(part.edges, [&](const Edge& edge) { return edge.unknown < unknowns.size(); }))
      continue;
    for (const BranchKind& kind : kinds) {
      part.branches.emplace_back(kind, time_step).add(0, weight);
      part.branches.back().add_conductances({&part.conductance, 1});
    }
    connect(parts_.emplace_back(std::move(part)));
  }
}

void JoinedParts::connect(Part& part) {
  std::map<int, std::size_t> counts;
  for (Edge& edge : part.edges) edge.slot = counts[edge.owner]++;
  for (const auto& [rank, count] : counts) {
    part.messages.emplace_back(
        rank, mailbox_.reserve_outgoing(rank, counts.at(rank_) * sizeof(Terms)) / sizeof(Terms));
    const std::size_t first = mailbox_.reserve_incoming(rank, count * sizeof(Terms)) / sizeof(Terms);
    for (Edge& edge : part.edges) edge.slot += edge.owner == rank ? first : 0;
  }
}

void JoinedParts::solve(std::int64_t step, std::span<const double> response, std::span<double> values) {
  if (parts_.empty()) return;
  for (const Part& part : parts_) {
    for (const auto& [rank, first] : part.messages) {
      Terms* terms = mailbox_.outgoing<Terms>(rank) + first;
      for (const Edge& edge : part.edges) {
        if (edge.owner == rank_)
          *terms++ = {edge.share * values[edge.unknown], edge.share * edge.share * response[edge.unknown]};
      }
    }
  }
  mailbox_.post();
  mailbox_.wait();
  for (Part& part : parts_) solve(part, step, response, values);
}

/// u' = free - compliance J, and J = conductance (u + u') / 2 + known.
void JoinedParts::solve(Part& part, std::int64_t step, std::span<const double> response,
                        std::span<double> values) {
  double free = 0;
  double compliance = 0;
  for (const Edge& edge : part.edges) {
    const Terms& terms = mailbox_.incoming<Terms>(edge.owner)[edge.slot];
    free += terms[0];
    compliance += terms[1];
  }
  double known = 0;
  for (Branches& branches : part.branches) branches.subtract_history(step, std::array{-1.0}, {&known, 1});
  const double moment =
      (part.conductance * (part.mean_field + free) / 2 + known) / (1 + part.conductance * compliance / 2);
  for (const Edge& edge : part.edges) {
    if (edge.owner == rank_) values[edge.unknown] -= response[edge.unknown] * edge.share * moment;
  }
  const double after = free - compliance * moment;
  for (Branches& branches : part.branches) branches.advance({&part.mean_field, 1}, {&after, 1});
  part.mean_field = after;
}

void JoinedParts::add_stored(EnergyBalance& balance) const {
  for (const Part& part : parts_) {
    if (!is_counted(part)) continue;
    for (const Branches& branches : part.branches)
      branches.for_each_stored(
          [&](std::uint32_t, double joules) { balance[EnergyBalance::stored].add(joules); });
  }
}

void JoinedParts::add_flows(EnergyBalance& balance) const {
  for (const Part& part : parts_) {
    if (!is_counted(part)) continue;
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
    if (!is_counted(part) && !archive.is_restoring()) continue;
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
