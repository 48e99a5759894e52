#include "decomposition/relay.hpp"

#include <algorithm>

namespace yeenest {
namespace {

constexpr int relay_tag = 32767;  // the highest that MPI promises, and so clear of the mailboxes' channels
constexpr std::size_t part_bytes = std::size_t{1} << 30U;
constexpr std::size_t branching = 4;
constexpr int ranks_per_word = 32;

/// In parts whose length an int can count. The first that is not full ends the message.
template <class Value>
void send(const Communicator& ranks, const std::vector<Value>& values, int to) {
  const std::span<const std::byte> bytes = std::as_bytes(std::span(values));
  for (std::size_t at = 0; at <= bytes.size(); at += part_bytes) {
    MPI_Send(bytes.data() + at, static_cast<int>(std::min(part_bytes, bytes.size() - at)), MPI_BYTE, to,
             relay_tag, ranks.handle());
  }
}

template <class Value>
std::vector<Value> receive(const Communicator& ranks, int from) {
  std::vector<Value> values;
  for (int bytes = part_bytes; bytes == part_bytes;) {
    MPI_Status status;
    MPI_Probe(from, relay_tag, ranks.handle(), &status);
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    const std::size_t at = values.size();
    values.resize(at + bytes / sizeof(Value));
    MPI_Recv(values.data() + at, bytes, MPI_BYTE, from, relay_tag, ranks.handle(), MPI_STATUS_IGNORE);
  }
  return values;
}

}  // namespace

std::vector<double> relayed(const Communicator& ranks, std::vector<double> values, int from, int to) {
  if (ranks.rank() == to) return from == to ? std::move(values) : receive<double>(ranks, from);
  if (ranks.rank() == from) send(ranks, values, to);
  return {};
}

SumTree::SumTree(const Communicator& ranks, bool has_terms, int keeper) : ranks_(ranks), keeper_(keeper) {
  const auto bit_of = [](int rank) { return std::int64_t{1} << (rank % ranks_per_word); };
  std::vector<std::int64_t> givers(ranks.size() / ranks_per_word + 1);
  if (has_terms) givers[ranks.rank() / ranks_per_word] = bit_of(ranks.rank());
  ranks.sum(std::span(givers));
  if (!has_terms && ranks.rank() != keeper) return;
  std::vector<int> members{keeper};
  for (int rank = 0; rank < ranks.size(); ++rank) {
    if (rank != keeper && (givers[rank / ranks_per_word] & bit_of(rank)) != 0) members.push_back(rank);
  }
  const std::size_t own = std::ranges::find(members, ranks.rank()) - members.begin();
  if (own > 0) parent_ = members[(own - 1) / branching];
  for (std::size_t child = branching * own + 1; child <= branching * (own + 1) && child < members.size();
       ++child)
    children_.push_back(members[child]);
}

std::vector<double> SumTree::totals(std::vector<int> packed, std::size_t count) const {
  if (count == 0 || (!parent_ && ranks_.rank() != keeper_)) return {};
  std::vector<std::vector<int>> lists;
  if (!packed.empty()) lists.push_back(std::move(packed));
  for (const int child : children_) lists.push_back(receive<int>(ranks_, child));
  std::vector<std::span<const int>> rests(lists.begin(), lists.end());
  std::vector<int> joined;
  std::vector<double> values;
  for (std::size_t entry = 0; entry < count; ++entry) {
    ExactSum sum;
    for (auto& rest : rests) sum.add_packed(rest);
    parent_ ? sum.pack(joined) : values.push_back(sum.value());
  }
  if (parent_) send(ranks_, joined, *parent_);
  return values;
}

}  // namespace yeenest
