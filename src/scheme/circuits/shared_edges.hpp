#pragma once

#include <optional>

#include "decomposition/shared_values.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// Groups of edges that one load joins. Every rank with an edge of a group gets two terms of all its edges,
/// and so can solve the load for itself, in the same order as the others.
class SharedEdges {
 public:
  using Terms = std::array<double, 2>;

  struct Edge {
    int owner = 0;
    std::optional<std::size_t> unknown;  ///< if it is this rank's
    std::size_t slot = 0;                ///< in its owner's message
  };

  struct Group {
    std::vector<Edge> edges;
    std::vector<std::pair<int, std::size_t>>
        messages;  ///< each rank with an edge, and this rank's first slot for it

    /// One rank enters the load in the audit and in checkpoints.
    bool is_counted() const { return edges.front().unknown.has_value(); }
  };

  /// `unknowns` names the edges that this rank solves in some grids that step together.
  SharedEdges(const Domain& domain, Channel channel, const std::vector<SiteKey>& unknowns)
      : domain_(domain), unknowns_(unknowns), mailbox_(domain.ranks(), channel) {}

  /// None if this rank has none of the edges.
  std::optional<Group> add(const std::vector<SiteKey>& edges);

  /// terms_of(place in the group, unknown) is called for this rank's edges.
  template <class TermsOf>
  void pack(const Group& group, TermsOf terms_of) {
    for (const auto& [rank, first] : group.messages) {
      Terms* terms = mailbox_.outgoing<Terms>(rank) + first;
      for (std::size_t place = 0; place < group.edges.size(); ++place) {
        if (const auto& unknown = group.edges[place].unknown) *terms++ = terms_of(place, *unknown);
      }
    }
  }

  /// Once all groups are packed.
  void exchange();

  std::vector<Terms> unpack(const Group& group) const;

 private:
  const Domain& domain_;
  const std::vector<SiteKey>& unknowns_;
  std::map<SiteKey, std::size_t> places_;  // among the unknowns
  Mailbox mailbox_;
};

}  // namespace yeenest
