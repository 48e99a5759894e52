#include "decomposition/communicator.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace yeenest {
namespace {

// MPI fixes the signature, and promises nothing about the alignment of its buffers.
// NOLINTNEXTLINE(readability-non-const-parameter)
void add_exact_sums(void* terms, void* totals, int* count, MPI_Datatype* /*type*/) {
  for (std::size_t at = 0; at < *count * sizeof(ExactSum); at += sizeof(ExactSum)) {
    ExactSum term;
    ExactSum total;
    std::memcpy(&term, static_cast<char*>(terms) + at, sizeof term);
    std::memcpy(&total, static_cast<char*>(totals) + at, sizeof total);
    total.add(term);
    std::memcpy(static_cast<char*>(totals) + at, &total, sizeof total);
  }
}

/// Calls send(first, count) for parts of a list, so that MPI can count them in an int, and its own buffers
/// stay small.
template <class Value, class Send>
void in_parts(std::span<Value> values, Send send) {
  constexpr std::size_t most = (std::size_t{1} << 20U) / sizeof(Value);
  for (std::size_t at = 0; at < values.size(); at += most)
    send(&values[at], static_cast<int>(std::min(most, values.size() - at)));
}

template <class Value>
void reduce_all(std::span<Value> values, MPI_Datatype type, MPI_Op operation, MPI_Comm ranks) {
  in_parts(values, [&](Value* first, int count) {
    MPI_Allreduce(MPI_IN_PLACE, first, count, type, operation, ranks);
  });
}

template <class List>
void broadcast_list(List& list, MPI_Datatype type, int from, MPI_Comm ranks) {
  std::uint64_t length = list.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, from, ranks);
  list.resize(length);
  in_parts(std::span(list), [&](auto* first, int count) { MPI_Bcast(first, count, type, from, ranks); });
}

/// For the exchanges that cannot go in parts.
int counted(std::size_t length) {
  if (length > INT32_MAX)
    throw std::length_error("one rank would exchange " + std::to_string(length) +
                            " values at once, which is more than MPI can count; use more ranks");
  return static_cast<int>(length);
}

std::vector<int> starts_of(const std::vector<int>& counts) {
  std::vector<int> starts{0};
  for (std::size_t total = 0; const int count : counts) starts.push_back(counted(total += count));
  return starts;
}

}  // namespace

Communicator::Communicator(MPI_Comm handle) : handle_(handle) {
  MPI_Comm_rank(handle_, &rank_);
  MPI_Comm_size(handle_, &size_);
}

void Communicator::barrier() const { MPI_Barrier(handle_); }

double Communicator::reduce(double value, MPI_Op operation) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, handle_);
  return value;
}

double Communicator::min(double value) const { return reduce(value, MPI_MIN); }
double Communicator::max(double value) const { return reduce(value, MPI_MAX); }
double Communicator::sum(double value) const { return reduce(value, MPI_SUM); }

std::int64_t Communicator::sum(std::int64_t value) const {
  sum(std::span(&value, 1));
  return value;
}

void Communicator::broadcast(std::vector<double>& values, int from) const {
  broadcast_list(values, MPI_DOUBLE, from, handle_);
}

void Communicator::min(std::span<double> values) const { reduce_all(values, MPI_DOUBLE, MPI_MIN, handle_); }

void Communicator::max(std::span<double> values) const { reduce_all(values, MPI_DOUBLE, MPI_MAX, handle_); }

void Communicator::sum(std::span<double> values) const { reduce_all(values, MPI_DOUBLE, MPI_SUM, handle_); }

void Communicator::sum(std::span<std::int64_t> values) const {
  reduce_all(values, MPI_INT64_T, MPI_SUM, handle_);
}

std::uint64_t Communicator::wrapping_sum(std::uint64_t value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, handle_);
  return value;
}

double Communicator::sum_on_machine(double value) const {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const double total = Communicator(machine).sum(value);
  MPI_Comm_free(&machine);
  return total;
}

std::int64_t Communicator::sum_below(std::int64_t value) const {
  std::int64_t through = value;
  MPI_Scan(MPI_IN_PLACE, &through, 1, MPI_INT64_T, MPI_SUM, handle_);
  return through - value;
}

void Communicator::sum(std::span<ExactSum> sums) const {
  if (size_ == 1) return;
  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Op operation = MPI_OP_NULL;
  MPI_Type_contiguous(sizeof(ExactSum), MPI_BYTE, &type);
  MPI_Type_commit(&type);
  MPI_Op_create(add_exact_sums, 1, &operation);
  reduce_all(sums, type, operation, handle_);
  MPI_Op_free(&operation);
  MPI_Type_free(&type);
}

std::optional<std::string> Communicator::first(const std::optional<std::string>& text) const {
  const auto speaker = static_cast<int>(min(text ? rank_ : size_));
  if (speaker == size_) return std::nullopt;
  std::string shared = text.value_or("");
  broadcast_list(shared, MPI_CHAR, speaker, handle_);
  return shared;
}

std::vector<std::string> Communicator::gather(const std::vector<std::string>& texts) const {
  std::string own;
  for (const std::string& text : texts) own += text + '\0';
  const int length = counted(own.size());
  std::vector<int> lengths(size_);
  MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, handle_);
  const std::vector<int> starts = starts_of(lengths);
  std::string joined(starts.back(), '\0');
  MPI_Allgatherv(own.data(), length, MPI_CHAR, joined.data(), lengths.data(), starts.data(), MPI_CHAR,
                 handle_);
  std::vector<std::string> all;
  for (std::size_t at = 0; at < joined.size(); at += all.back().size() + 1) all.emplace_back(&joined[at]);
  return all;
}

std::vector<std::vector<int>> Communicator::all_to_all(const std::vector<std::vector<int>>& lists) const {
  std::vector<int> sent;
  std::vector<int> sent_counts;
  for (const auto& list : lists) {
    sent.insert(sent.end(), list.begin(), list.end());
    sent_counts.push_back(counted(list.size()));
  }
  std::vector<int> counts(size_);
  MPI_Alltoall(sent_counts.data(), 1, MPI_INT, counts.data(), 1, MPI_INT, handle_);
  const std::vector<int> starts = starts_of(counts);
  std::vector<int> received(starts.back());
  MPI_Alltoallv(sent.data(), sent_counts.data(), starts_of(sent_counts).data(), MPI_INT, received.data(),
                counts.data(), starts.data(), MPI_INT, handle_);
  std::vector<std::vector<int>> result(size_);
  for (int rank = 0; rank < size_; ++rank) {
    result[rank].assign(received.begin() + starts[rank], received.begin() + starts[rank + 1]);
  }
  return result;
}

}  // namespace yeenest
