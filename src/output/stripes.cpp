#include "src/output/stripes.hpp"

#include <cstring>
#include <numeric>

namespace yeenest {
namespace {

using Messages = std::vector<std::vector<int>>;  // by rank

/// Bytes of one row that lie in one stripe.
struct Run {
  std::size_t patch = 0;
  std::int64_t first = 0;  // among the patch's bytes
  Extent place;
};

/// Cuts a rank's patches into runs, as the rounds pass through the file.
class RunCutter {
 public:
  RunCutter(const std::vector<Patch>& patches, std::int64_t stripe_bytes)
      : patches_(patches), stripe_bytes_(stripe_bytes), order_(patches.size()), done_(patches.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, {}, [&](std::size_t patch) { return patches[patch].start; });
  }

  /// The next of those before `end`, as many as may travel at once.
  std::vector<Run> next(std::int64_t end) {
    while (finished_ < order_.size() && is_done(order_[finished_])) ++finished_;
    std::vector<Run> runs;
    std::int64_t room = 2 * stripe_bytes_;
    for (std::size_t i = finished_; i < order_.size() && patches_[order_[i]].start < end && room > 0; ++i) {
      while (room > 0 && !is_done(order_[i])) {
        const Run run = upcoming(order_[i]);
        if (run.place.start >= end) break;
        runs.push_back(run);
        done_[run.patch] += run.place.bytes;
        room -= run.place.bytes + std::int64_t{sizeof(Run)};
      }
    }
    may_have_more_ = room <= 0;
    return runs;
  }

  bool may_have_more() const { return may_have_more_; }

 private:
  bool is_done(std::size_t patch) const { return done_[patch] == patches_[patch].bytes(); }

  Run upcoming(std::size_t index) const {
    const Patch& patch = patches_[index];
    const std::int64_t row = done_[index] / patch.row_bytes;
    const std::int64_t column = done_[index] % patch.row_bytes;
    const std::int64_t start =
        patch.start + row / patch.rows * patch.layer_stride + row % patch.rows * patch.row_stride + column;
    return {index,
            done_[index],
            {start, std::min(patch.row_bytes - column, stripe_bytes_ - start % stripe_bytes_)}};
  }

  const std::vector<Patch>& patches_;
  std::int64_t stripe_bytes_;
  std::vector<std::size_t> order_;
  std::vector<std::int64_t> done_;  // bytes of each patch
  std::size_t finished_ = 0;        // all before this one in the order are done
  bool may_have_more_ = false;
};

std::size_t words_for(std::int64_t bytes) { return (bytes + sizeof(int) - 1) / sizeof(int); }

std::span<std::byte> bytes_at(std::vector<int>& words, std::size_t first_word, std::int64_t bytes) {
  return std::as_writable_bytes(std::span(words).subspan(first_word)).first(bytes);
}

std::span<std::byte> append_room(std::vector<int>& words, std::int64_t bytes) {
  const std::size_t first_word = words.size();
  words.resize(first_word + words_for(bytes));
  return bytes_at(words, first_word, bytes);
}

/// Two words: the start within the stripe, and the length.
void append_place(std::vector<int>& words, const Extent& place, std::int64_t stripe_bytes) {
  words.push_back(static_cast<int>(place.start % stripe_bytes));
  words.push_back(static_cast<int>(place.bytes));
}

auto first_that_reaches(const std::vector<Extent>& extents, const Extent& stripe) {
  return std::ranges::upper_bound(extents, stripe.start, {}, &Extent::end);
}

/// Empty for a stripe that holds nothing.
std::vector<std::byte> buffer_for(const std::vector<Extent>& extents, const Extent& stripe) {
  const auto first = first_that_reaches(extents, stripe);
  if (first == extents.end() || first->start >= stripe.end()) return {};
  return std::vector<std::byte>(std::min(stripe.end(), extents.back().end()) - stripe.start);
}

void transfer_stripe(const std::vector<Extent>& extents, const Extent& stripe, std::span<std::byte> buffer,
                     const Stripes::Transfer& transfer) {
  for (auto extent = first_that_reaches(extents, stripe);
       extent != extents.end() && extent->start < stripe.end(); ++extent) {
    const std::int64_t start = std::max(extent->start, stripe.start);
    const std::int64_t bytes = std::min(extent->end(), stripe.end()) - start;
    if (bytes > 0) transfer(extent - extents.begin(), start, buffer.subspan(start - stripe.start, bytes));
  }
}

}  // namespace

Patch patch_of(const IndexBox& box, const IndexBox& whole, std::int64_t start, std::int64_t value_bytes) {
  if (box.empty()) return {};
  const std::int64_t row_stride = whole.size(0) * value_bytes;
  return {start + whole.position(box.lo) * value_bytes,
          box.size(0) * value_bytes,
          box.size(1),
          row_stride,
          box.size(2),
          row_stride * whole.size(1)};
}

std::vector<Extent> Stripes::own_stripes(const std::vector<Extent>& extents) const {
  std::vector<Extent> stripes;
  if (extents.empty()) return stripes;
  const std::int64_t round_bytes = stripe_bytes_ * ranks_.size();
  for (std::int64_t round = extents.front().start / round_bytes; round * round_bytes < extents.back().end();
       ++round)
    stripes.push_back({round * round_bytes + stripe_bytes_ * ranks_.rank(), stripe_bytes_});
  return stripes;
}

std::int64_t Stripes::end_of_round(const Extent& own_stripe) const {
  return own_stripe.start + stripe_bytes_ * (ranks_.size() - ranks_.rank());
}

void Stripes::write(const std::vector<Extent>& extents, const std::vector<Patch>& patches, const Copy& take,
                    const Transfer& store) const {
  RunCutter cutter(patches, stripe_bytes_);
  for (const Extent& stripe : own_stripes(extents)) {
    std::vector<std::byte> buffer = buffer_for(extents, stripe);
    do {
      Messages rows(ranks_.size());
      for (const Run& run : cutter.next(end_of_round(stripe))) {
        std::vector<int>& words = rows[rank_at(run.place.start)];
        append_place(words, run.place, stripe_bytes_);
        take(run.patch, run.first, append_room(words, run.place.bytes));
      }
      for (const std::vector<int>& words : ranks_.all_to_all(rows)) {
        for (std::size_t at = 0; at < words.size(); at += 2 + words_for(words[at + 1]))
          std::memcpy(&buffer[words[at]], &words[at + 2], words[at + 1]);
      }
    } while (ranks_.any(cutter.may_have_more()));
    transfer_stripe(extents, stripe, buffer, store);
  }
}

void Stripes::read(const std::vector<Extent>& extents, const std::vector<Patch>& patches, const Copy& give,
                   const Transfer& load) const {
  RunCutter cutter(patches, stripe_bytes_);
  for (const Extent& stripe : own_stripes(extents)) {
    std::vector<std::byte> buffer = buffer_for(extents, stripe);
    transfer_stripe(extents, stripe, buffer, load);
    do {
      const std::vector<Run> runs = cutter.next(end_of_round(stripe));
      Messages wanted(ranks_.size());
      for (const Run& run : runs) append_place(wanted[rank_at(run.place.start)], run.place, stripe_bytes_);
      Messages rows;
      for (const std::vector<int>& places : ranks_.all_to_all(wanted)) {
        std::vector<int>& words = rows.emplace_back();
        for (std::size_t at = 0; at < places.size(); at += 2)
          std::memcpy(append_room(words, places[at + 1]).data(), &buffer[places[at]], places[at + 1]);
      }
      rows = ranks_.all_to_all(rows);
      std::vector<std::size_t> taken(ranks_.size());
      for (const Run& run : runs) {
        const std::size_t rank = rank_at(run.place.start);
        give(run.patch, run.first, bytes_at(rows[rank], taken[rank], run.place.bytes));
        taken[rank] += words_for(run.place.bytes);
      }
    } while (ranks_.any(cutter.may_have_more()));
  }
}

}  // namespace yeenest
