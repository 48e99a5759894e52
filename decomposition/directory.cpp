#include "decomposition/directory.hpp"

#include "decomposition/scramble.hpp"

namespace yeenest {
namespace {

constexpr std::int64_t word_range = std::int64_t{1} << 30U;

void append_position(std::vector<int>& words, std::int64_t position) {
  words.insert(words.end(),
               {static_cast<int>(position / word_range), static_cast<int>(position % word_range)});
}

std::int64_t position_at(const int* words) { return words[0] * word_range + words[1]; }

}  // namespace

std::vector<std::int64_t> find_positions(const Communicator& ranks, const std::vector<SiteKey>& slice,
                                         std::int64_t first, const std::vector<SiteKey>& wanted) {
  const auto keeper = [&](const SiteKey& key) {
    return scrambled(SiteKey::Hash()(key)) % static_cast<std::uint64_t>(ranks.size());
  };
  std::vector<std::vector<int>> entries(ranks.size());
  for (const SiteKey& key : slice) {
    append_key(entries[keeper(key)], key);
    append_position(entries[keeper(key)], first++);
  }
  std::unordered_map<SiteKey, std::int64_t, SiteKey::Hash> kept;
  for (const std::vector<int>& words : ranks.all_to_all(entries)) {
    for (std::size_t at = 0; at < words.size(); at += key_words + 2)
      kept[key_at(&words[at])] = position_at(&words[at + key_words]);
  }

  std::vector<std::vector<int>> questions(ranks.size());
  for (const SiteKey& key : wanted) append_key(questions[keeper(key)], key);
  std::vector<std::vector<int>> answers;
  for (const std::vector<int>& words : ranks.all_to_all(questions)) {
    std::vector<int>& answer = answers.emplace_back();
    for (std::size_t at = 0; at < words.size(); at += key_words)
      append_position(answer, kept.emplace(key_at(&words[at]), -1).first->second);
  }
  answers = ranks.all_to_all(answers);
  std::vector<std::size_t> taken(ranks.size());
  std::vector<std::int64_t> positions(wanted.size());
  std::ranges::transform(wanted, positions.begin(), [&](const SiteKey& key) {
    return position_at(&answers[keeper(key)][2 * taken[keeper(key)]++]);
  });
  return positions;
}

}  // namespace yeenest
