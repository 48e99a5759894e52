#include "src/output/stripes.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <numeric>

#include "src/output/shared_datasets.hpp"
#include "tests/support.hpp"

namespace yeenest {
namespace {

constexpr IndexBox whole{{-1, 0, 2}, {22, 9, 7}};
constexpr std::int64_t stripe_bytes = 64;

/// The ranks share the x axis, which gives the shortest rows, and leave out its last site.
IndexBox own_box() {
  const auto cut = [](int rank) { return whole.lo[0] + (whole.size(0) - 1) * rank / world().size(); };
  return whole.with_range(0, cut(world().rank()), cut(world().rank() + 1));
}

std::byte mark_at(std::int64_t position) { return static_cast<std::byte>(1 + position % 251); }

std::vector<std::byte> marks_in(const IndexBox& box) {
  std::vector<std::byte> marks;
  box.for_each([&](const Index3& site) { marks.push_back(mark_at(whole.position(site))); });
  return marks;
}

/// Far past the range of an int, and not at the start of a stripe.
constexpr Extent array{(std::int64_t{1} << 40U) + 5, whole.count()};

TEST(ParallelStripes, WriteEachByteOnceInWholeStripes) {
  const std::vector<std::byte> own = marks_in(own_box());
  std::vector<std::int64_t> file(array.bytes);
  std::vector<std::int64_t> writes(array.bytes);
  std::int64_t transfers = 0;
  Stripes(world(), stripe_bytes)
      .write(
          {array}, {patch_of(own_box(), whole, array.start, 1)},
          [&](std::size_t /*patch*/, std::int64_t first, std::span<std::byte> bytes) {
            std::copy_n(&own[first], bytes.size(), bytes.begin());
          },
          [&](std::size_t /*extent*/, std::int64_t start, std::span<std::byte> bytes) {
            ++transfers;
            EXPECT_EQ(start / stripe_bytes % world().size(), world().rank());
            for (std::int64_t at = start - array.start; const std::byte value : bytes) {
              file.at(at) = static_cast<std::int64_t>(value);
              ++writes.at(at++);
            }
          });
  world().sum(std::span(file));
  world().sum(std::span(writes));
  EXPECT_EQ(world().sum(transfers), (array.bytes + 5 + stripe_bytes - 1) / stripe_bytes);
  EXPECT_EQ(std::ranges::count(writes, 1), array.bytes);
  whole.for_each([&](const Index3& site) {
    const std::int64_t at = whole.position(site);
    EXPECT_EQ(file[at], site[0] + 1 == whole.hi[0] ? 0 : static_cast<std::int64_t>(mark_at(at)));
  });
}

TEST(ParallelStripes, ReadEachByteOnceForPatchesThatOverlap) {
  const std::vector<IndexBox> boxes{own_box().grown(1, 1) & whole, {}, whole};
  std::vector<Patch> patches(boxes.size());
  std::ranges::transform(boxes, patches.begin(),
                         [](const IndexBox& box) { return patch_of(box, whole, array.start, 1); });
  std::vector<std::vector<std::byte>> received(boxes.size());
  std::int64_t loaded = 0;
  Stripes(world(), stripe_bytes)
      .read(
          {array}, patches,
          [&](std::size_t patch, std::int64_t first, std::span<std::byte> bytes) {
            EXPECT_EQ(first, std::ssize(received[patch]));
            received[patch].insert(received[patch].end(), bytes.begin(), bytes.end());
          },
          [&](std::size_t /*extent*/, std::int64_t start, std::span<std::byte> bytes) {
            loaded += std::ssize(bytes);
            for (std::byte& value : bytes) value = mark_at(start++ - array.start);
          });
  EXPECT_EQ(world().sum(loaded), array.bytes);
  for (std::size_t i = 0; i < boxes.size(); ++i) EXPECT_EQ(received[i], marks_in(boxes[i]));
}

/// Its stripes end within rows and layers, and the odd bytes before it would shift them into its values.
TEST(ParallelStripes, FillADatasetOfSeveralStripesInAnOpenFileAndInANewOne) {
  const IndexBox cells{{}, {101, 53, 59}};
  const auto cut = [&](int rank) { return cells.hi[1] * rank / world().size(); };
  const IndexBox own = cells.with_range(1, cut(world().rank()), cut(world().rank() + 1));
  const auto positions = [&] {
    std::vector<std::int64_t> values;
    own.for_each([&](const Index3& cell) { values.push_back(cells.position(cell)); });
    return bytes_of(values);
  };
  const SharedDatasets shared{{{"odd", Element::byte, {3}}, {"positions", Element::int64, shape_of(cells)}},
                              {{1, patch_of(own, cells, 0, 8), positions}}};
  const std::string stem = *world().first(testing::TempDir() + "yeenest-stripes-" + std::to_string(getpid()));
  shared.write_file(stem + "new", world(), [](Hdf5File& /*file*/) {});
  Hdf5File file(stem + "open", Hdf5File::Mode::create, world());
  shared.add_to(file);
  file.close();
  if (!world().is_root()) return;
  std::vector<std::int64_t> expected(cells.count());
  std::iota(expected.begin(), expected.end(), 0);
  for (const std::string& path : {stem + "new", stem + "open"}) {
    EXPECT_EQ(Hdf5File(path, Hdf5File::Mode::read, alone()).get<std::int64_t>("positions"), expected);
    std::filesystem::remove(path);
  }
}

}  // namespace
}  // namespace yeenest
