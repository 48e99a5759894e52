#pragma once

#include <mpi.h>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "decomposition/exact_sum.hpp"

namespace yeenest {

/// The collective operations of a group of ranks. It does not own the MPI communicator.
class Communicator {
 public:
  explicit Communicator(MPI_Comm handle);
  static Communicator world() { return Communicator(MPI_COMM_WORLD); }
  static Communicator self() { return Communicator(MPI_COMM_SELF); }

  MPI_Comm handle() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  void barrier() const;
  double min(double value) const;
  double max(double value) const;
  double sum(double value) const;
  std::int64_t sum(std::int64_t value) const;
  bool any(bool value) const { return max(value ? 1 : 0) > 0; }

  /// In place, on every rank.
  void min(std::span<double> values) const;
  void max(std::span<double> values) const;
  void sum(std::span<double> values) const;
  void sum(std::span<std::int64_t> values) const;
  void sum(std::span<ExactSum> sums) const;

  /// Modulo 2⁶⁴.
  std::uint64_t wrapping_sum(std::uint64_t value) const;

  /// The sum over the ranks that share this one's memory.
  double sum_on_machine(double value) const;

  /// The sum over the ranks below this one.
  std::int64_t sum_below(std::int64_t value) const;

  /// The text of the lowest rank that has one.
  std::optional<std::string> first(const std::optional<std::string>& text) const;

  /// Gives all ranks the values of one.
  void broadcast(std::vector<double>& values, int from) const;

  /// The texts of all ranks, in the order of the ranks.
  std::vector<std::string> gather(const std::vector<std::string>& texts) const;

  /// Sends lists[r] to rank r, and returns what each rank sent here.
  std::vector<std::vector<int>> all_to_all(const std::vector<std::vector<int>>& lists) const;

 private:
  double reduce(double value, MPI_Op operation) const;

  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace yeenest
