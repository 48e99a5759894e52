#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "decomposition/index_box.hpp"
#include "decomposition/mailbox.hpp"

namespace yeenest {

/// The name of a value, the same on every rank.
struct SiteKey {
  int grid = 0;
  int component = 0;
  Index3 site{};

  auto operator<=>(const SiteKey&) const = default;

  struct Hash {
    std::size_t operator()(const SiteKey& key) const;
  };
};

/// A key as words of a message, and back.
constexpr std::size_t key_words = 5;
void append_key(std::vector<int>& words, const SiteKey& key);
SiteKey key_at(const int* words);

/// An array whose first entries this rank computes, and whose others are copies of entries of other ranks.
/// Set-up has three stages: own() every value, then find() all that are needed, then connect().
class SharedValues {
 public:
  SharedValues(const Communicator& ranks, Channel channel) : ranks_(ranks), mailbox_(ranks, channel) {}

  /// Both return the index of the value in the array.
  std::uint32_t own(const SiteKey& key);
  std::uint32_t find(const SiteKey& key, int owner);

  /// An entry that the caller fills.
  std::uint32_t add_spare() { return size_++; }

  /// Collective.
  void connect();

  /// In place of that, where no value leaves this rank.
  void close();

  std::size_t size() const { return size_; }

  void post(const std::vector<double>& values);
  void wait(std::vector<double>& values, const SpareWork& spare_work = {});

  void share(std::vector<double>& values) {
    post(values);
    wait(values);
  }

 private:
  Communicator ranks_;
  Mailbox mailbox_;
  std::uint32_t size_ = 0;
  bool is_connected_ = false;
  std::unordered_map<SiteKey, std::uint32_t, SiteKey::Hash> indices_;
  std::map<int, std::vector<SiteKey>> wanted_;
  std::map<int, std::vector<std::uint32_t>> sent_;
  std::map<int, std::vector<std::uint32_t>> received_;
};

}  // namespace yeenest
