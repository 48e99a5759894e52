#include "src/monitors/sample_tails.hpp"

#include "decomposition/scramble.hpp"

namespace yeenest {

SampleTails::SampleTails(const Communicator& ranks, const std::vector<SiteKey>& keys)
    : stride_(1 + ranks.sum(std::ssize(keys)) / 128) {
  for (std::size_t signal = 0; signal < keys.size(); ++signal) {
    const auto& [grid, component, site] = keys[signal];
    std::uint64_t hash = 0;
    for (const int word : {grid, component, site[0], site[1], site[2]})
      hash = scrambled(hash ^ static_cast<std::uint32_t>(word));
    if (hash % stride_ != 0) continue;
    watched_.push_back(signal);
    keys_.push_back(keys[signal]);
  }
  tails_.resize(watched_.size());
}

void SampleTails::add(std::span<const double> samples) {
  ++samples_;
  for (std::size_t index = 0; index < tails_.size(); ++index) {
    tails_[index].push_back(samples[watched_[index]]);
    if (tails_[index].size() > kept()) tails_[index].pop_front();
  }
}

Remainders SampleTails::remainders(std::size_t index, double end, double interval, const Ending& ending,
                                   const std::vector<double>& frequencies) const {
  return remainders_of(std::vector(tails_[index].begin(), tails_[index].end()), end, interval,
                       ending.quiet_from, frequencies);
}

// Where a checkpoint has no tails, the estimate rests on the steps after it.
void SampleTails::archive(Archive& archive, const std::string& name, std::int64_t samples) {
  samples_ = samples;
  for (std::deque<double>& tail : tails_) tail.resize(kept());
  if (archive.lacks(name)) return;
  archive.keyed(name, keys_, kept(),
                [&](std::size_t index, std::size_t time) -> double& { return tails_[index][time]; });
}

}  // namespace yeenest
