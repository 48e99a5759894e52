#include "src/output/checkpoint/format1_archive.hpp"

#include <numeric>

#include "decomposition/directory.hpp"

namespace yeenest {
namespace {

constexpr std::int64_t buffer_values = 1'000'000;

}  // namespace

bool Format1Archive::lacks(const std::string& name) const {
  const bool has_it = file_.has(name);
  file_.check();
  return !has_it;
}

void Format1Archive::shared(const std::string& name, std::vector<double>& values) {
  values = file_.get<double>(name);
  file_.check();
}

void Format1Archive::keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
                           const Entry& entry) {
  if (width == 0 || !file_.ranks().any(!keys.empty())) return;
  restore_rows(name, keys, static_cast<std::int64_t>(width), entry);
}

void Format1Archive::restore_rows(const std::string& name, const std::vector<SiteKey>& keys,
                                  std::int64_t width, const Entry& entry) {
  const Communicator& ranks = file_.ranks();
  const std::int64_t total = file_.shape(name + "/keys").front();
  const std::int64_t first = total * ranks.rank() / ranks.size();
  std::vector<SiteKey> slice(total * (ranks.rank() + 1) / ranks.size() - first);
  std::vector<int> words(slice.size() * key_words);
  file_.read(name + "/keys", {first, 0}, {std::ssize(slice), key_words}, words.data());
  for (std::size_t i = 0; i < slice.size(); ++i) slice[i] = key_at(&words[i * key_words]);
  const std::vector<std::int64_t> positions = find_positions(ranks, slice, first, keys);
  if (std::ranges::count(positions, -1) > 0) file_.fail("it lacks part of " + name);
  file_.check();

  // Rows that lie near each other in the file are read together.
  std::vector<std::size_t> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t row) { return positions[row]; });
  for (std::size_t begin = 0, end = 0; begin < order.size(); begin = end) {
    const std::int64_t start = positions[order[begin]];
    const auto is_near = [&](std::int64_t position) {
      return (position - start) * width < buffer_values &&
             (position - positions[order[end - 1]]) * width < 4096;
    };
    for (++end; end < order.size() && is_near(positions[order[end]]);) ++end;
    const std::int64_t rows = positions[order[end - 1]] + 1 - start;
    std::vector<double> buffer(rows * width);
    file_.read(name + "/rows", {start, 0}, {rows, width}, buffer.data());
    for (std::size_t i = begin; i < end; ++i) {
      for (std::int64_t column = 0; column < width; ++column)
        entry(order[i], column) = buffer[(positions[order[i]] - start) * width + column];
    }
  }
}

template <class Real>
void Format1Archive::restore_piece(const std::string& name, const IndexBox& whole, const Piece& piece,
                                   Real* values) {
  for (const IndexBox& slab : piece.sites.slabs(2)) {
    const Shape start = after(piece.part, shape_of(slab.lo - whole.lo));
    const Shape count = after(1, shape_of(slab));
    std::vector<Real> buffer(slab.count());
    file_.read(name, start, count, buffer.data());
    const Real* stored = buffer.data();
    slab.for_each([&](const Index3& site) {
      std::ptrdiff_t offset = piece.offset;
      for (const int a : axes) offset += (site[a] - piece.sites.lo[a]) * piece.stride[a];
      values[offset] = *stored++;
    });
  }
}

void Format1Archive::lattices(const std::string& name, Precision /*precision*/,
                              const std::vector<Sites>& lattices) {
  for (const Sites& lattice : lattices) {
    for (const Piece& piece : lattice.pieces)
      piece.array->visit(
          [&](auto* values) { restore_piece(name + "/" + lattice.name, lattice.whole, piece, values); });
  }
}

}  // namespace yeenest
