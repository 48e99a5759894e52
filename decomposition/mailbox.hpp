#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <vector>

#include "decomposition/communicator.hpp"

namespace yeenest {

/// Keeps apart the messages that are in flight at one time.
enum class Channel { halo = 1, gathered, solved, joined_parts, terminations, row_ends, deep_psi };

/// Does a little work while messages are on their way. False if there is none left.
using SpareWork = std::function<bool()>;

/// One message to and from each neighbour, with sizes that are fixed at set-up.
class Mailbox {
 public:
  Mailbox(const Communicator& ranks, Channel channel) : ranks_(ranks), channel_(channel) {}

  /// Lengthen the message for or from `rank`, and return the byte at which the new part starts.
  std::size_t reserve_outgoing(int rank, std::size_t bytes) { return extend(outgoing_[rank], bytes); }
  std::size_t reserve_incoming(int rank, std::size_t bytes) { return extend(incoming_[rank], bytes); }

  template <class Value>
  Value* outgoing(int rank) {
    return reinterpret_cast<Value*>(outgoing_.at(rank).data());
  }

  template <class Value>
  const Value* incoming(int rank) const {
    return reinterpret_cast<const Value*>((rank == ranks_.rank() ? outgoing_ : incoming_).at(rank).data());
  }

  void post();
  void wait(const SpareWork& spare_work = {});

 private:
  using Message = std::vector<std::byte>;
  static std::size_t extend(Message& message, std::size_t bytes);

  Communicator ranks_;
  Channel channel_;
  std::map<int, Message> outgoing_;
  std::map<int, Message> incoming_;
  std::vector<MPI_Request> requests_;
};

}  // namespace yeenest
