#include "src/scheme/circuits/shared_edges.hpp"

#include <utility>

namespace yeenest {

std::optional<SharedEdges::Group> SharedEdges::add(const std::vector<SiteKey>& edges) {
  for (std::size_t unknown = places_.size(); unknown < unknowns_.size(); ++unknown)
    places_[unknowns_[unknown]] = unknown;
  if (std::ranges::none_of(edges, [&](const SiteKey& edge) { return places_.contains(edge); }))
    return std::nullopt;
  Group group;
  std::map<int, std::size_t> counts;
  for (const SiteKey& edge : edges) {
    const int owner = domain_.owner(edge.grid, edge.site);
    const auto place = places_.find(edge);
    group.edges.push_back(
        {owner, place == places_.end() ? std::nullopt : std::optional(place->second), counts[owner]++});
  }
  const std::size_t own_bytes = counts.at(domain_.ranks().rank()) * sizeof(Terms);
  for (const auto& [rank, count] : counts) {
    group.messages.emplace_back(rank, mailbox_.reserve_outgoing(rank, own_bytes) / sizeof(Terms));
    const std::size_t first = mailbox_.reserve_incoming(rank, count * sizeof(Terms)) / sizeof(Terms);
    for (Edge& edge : group.edges) edge.slot += edge.owner == rank ? first : 0;
  }
  return group;
}

void SharedEdges::exchange() {
  mailbox_.post();
  mailbox_.wait();
}

std::vector<SharedEdges::Terms> SharedEdges::unpack(const Group& group) const {
  std::vector<Terms> terms;
  terms.reserve(group.edges.size());
  int sender = group.edges.front().owner;
  const Terms* message = mailbox_.incoming<Terms>(sender);
  for (const Edge& edge : group.edges) {
    if (std::exchange(sender, edge.owner) != edge.owner) message = mailbox_.incoming<Terms>(sender);
    terms.push_back(message[edge.slot]);
  }
  return terms;
}

}  // namespace yeenest
