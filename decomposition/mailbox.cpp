#include "decomposition/mailbox.hpp"

#include "decomposition/invariant.hpp"

namespace yeenest {

// Messages are counted in 4-byte words, so that one may be 8 GiB long.
constexpr std::size_t word = 4;

std::size_t Mailbox::extend(Message& message, std::size_t bytes) {
  message.resize(message.size() + bytes);
  return message.size() - bytes;
}

void Mailbox::post() {
  ensure(requests_.empty(), "messages have arrived before the next are posted");
  const auto tag = static_cast<int>(channel_);
  for (auto& [rank, message] : incoming_) {
    if (rank == ranks_.rank()) continue;
    MPI_Irecv(message.data(), static_cast<int>(message.size() / word), MPI_UINT32_T, rank, tag,
              ranks_.handle(), &requests_.emplace_back());
  }
  for (auto& [rank, message] : outgoing_) {
    if (rank == ranks_.rank()) continue;
    MPI_Isend(message.data(), static_cast<int>(message.size() / word), MPI_UINT32_T, rank, tag,
              ranks_.handle(), &requests_.emplace_back());
  }
}

void Mailbox::wait(const SpareWork& spare_work) {
  if (requests_.empty()) return;
  const auto count = static_cast<int>(requests_.size());
  int is_done = 0;
  do {
    MPI_Testall(count, requests_.data(), &is_done, MPI_STATUSES_IGNORE);
  } while (is_done == 0 && spare_work && spare_work());
  if (is_done == 0) MPI_Waitall(count, requests_.data(), MPI_STATUSES_IGNORE);
  requests_.clear();
}

}  // namespace yeenest
