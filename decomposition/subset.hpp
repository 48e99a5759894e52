#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "decomposition/communicator.hpp"

namespace yeenest {

/// Some of the ranks, in their order, for as long as it lives. Making and ending it are collective.
class Subset {
 public:
  /// Those that give the same number.
  Subset(const Communicator& ranks, int number);

  /// Those that share this one's memory.
  static Subset on_machine(const Communicator& ranks);

  Subset(const Subset&) = delete;
  Subset& operator=(const Subset&) = delete;
  ~Subset();

  const Communicator& ranks() const { return ranks_; }

 private:
  explicit Subset(MPI_Comm handle) : ranks_(handle) {}

  Communicator ranks_;
};

/// Bytes that the first rank of a machine fills, and all its ranks then read in the same memory. Where the
/// system has no shared memory to give, each gets a copy. Collective, but each rank lets go of them by
/// itself.
std::shared_ptr<const std::byte> shared_bytes(const Communicator& machine, std::size_t count,
                                              const std::function<void(std::byte*)>& fill);

}  // namespace yeenest
