#include "decomposition/shared_values.hpp"

#include "decomposition/invariant.hpp"

namespace yeenest {

std::size_t SiteKey::Hash::operator()(const SiteKey& key) const {
  std::size_t hash = 0;
  for (const int part : {key.grid, key.component, key.site[2], key.site[1], key.site[0]}) {
    hash = hash * 1000003 + static_cast<std::size_t>(part);
  }
  return hash;
}

void append_key(std::vector<int>& words, const SiteKey& key) {
  words.insert(words.end(), {key.grid, key.component, key.site[0], key.site[1], key.site[2]});
}

SiteKey key_at(const int* words) { return {words[0], words[1], {words[2], words[3], words[4]}}; }

std::uint32_t SharedValues::own(const SiteKey& key) {
  ensure(!is_connected_ && wanted_.empty(), "shared values are owned before any is found on another rank");
  indices_.emplace(key, size_);
  return size_++;
}

std::uint32_t SharedValues::find(const SiteKey& key, int owner) {
  ensure(!is_connected_, "shared values are found before they are connected");
  if (owner == ranks_.rank()) return indices_.at(key);
  const auto [entry, is_new] = indices_.emplace(key, size_);
  if (is_new) {
    wanted_[owner].push_back(key);
    received_[owner].push_back(size_++);
  }
  return entry->second;
}

void SharedValues::connect() {
  std::vector<std::vector<int>> requests(ranks_.size());
  for (const auto& [owner, keys] : wanted_) {
    for (const SiteKey& key : keys) append_key(requests[owner], key);
    mailbox_.reserve_incoming(owner, keys.size() * sizeof(double));
  }
  requests = ranks_.all_to_all(requests);
  for (int rank = 0; rank < ranks_.size(); ++rank) {
    const std::vector<int>& words = requests[rank];
    for (std::size_t at = 0; at < words.size(); at += key_words)
      sent_[rank].push_back(indices_.at(key_at(&words[at])));
    if (!words.empty()) mailbox_.reserve_outgoing(rank, sent_[rank].size() * sizeof(double));
  }
  wanted_.clear();
  close();
}

void SharedValues::close() {
  ensure(wanted_.empty(), "values that stay on one rank are all owned by it");
  decltype(indices_)().swap(indices_);
  is_connected_ = true;
}

void SharedValues::post(const std::vector<double>& values) {
  ensure(is_connected_, "shared values are connected before they are sent");
  for (const auto& [rank, indices] : sent_) {
    auto* message = mailbox_.outgoing<double>(rank);
    for (const std::uint32_t index : indices) *message++ = values[index];
  }
  mailbox_.post();
}

void SharedValues::wait(std::vector<double>& values, const SpareWork& spare_work) {
  mailbox_.wait(spare_work);
  for (const auto& [rank, indices] : received_) {
    const auto* message = mailbox_.incoming<double>(rank);
    for (const std::uint32_t index : indices) values[index] = *message++;
  }
}

}  // namespace yeenest
