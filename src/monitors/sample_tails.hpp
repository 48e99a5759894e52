#pragma once

#include <deque>

#include "decomposition/communicator.hpp"
#include "src/monitors/settling.hpp"
#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// The later half of the traces of about a hundred among the many signals of a running DFT. They stand for
/// all in the estimate of how far it has settled. Their keys choose them, so that the partition does not.
class SampleTails {
 public:
  /// `keys` names this rank's signals. Collective.
  SampleTails(const Communicator& ranks, const std::vector<SiteKey>& keys);

  /// Each one's position among this rank's signals.
  const std::vector<std::size_t>& watched() const { return watched_; }

  /// How many signals each stands for.
  double weight() const { return static_cast<double>(stride_); }

  /// One sample of every signal.
  void add(std::span<const double> samples);

  /// Of the signal at watched()[index], whose last sample was at `end`.
  Remainders remainders(std::size_t index, double end, double interval, const Ending& ending,
                        const std::vector<double>& frequencies) const;

  /// `samples` have been added by the step of the checkpoint.
  void archive(Archive& archive, const std::string& name, std::int64_t samples);

 private:
  std::size_t kept() const { return static_cast<std::size_t>((samples_ + 1) / 2); }

  std::uint64_t stride_;
  std::vector<std::size_t> watched_;
  std::vector<SiteKey> keys_;
  std::vector<std::deque<double>> tails_;
  std::int64_t samples_ = 0;
};

}  // namespace yeenest
