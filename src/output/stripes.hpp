#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "decomposition/communicator.hpp"
#include "decomposition/index_box.hpp"

namespace yeenest {

/// A stretch of a file, in bytes.
struct Extent {
  std::int64_t start = 0;
  std::int64_t bytes = 0;

  std::int64_t end() const { return start + bytes; }
};

/// Where a rank's box of values lies in a file: in layers of rows. All lengths are in bytes.
struct Patch {
  std::int64_t start = 0;
  std::int64_t row_bytes = 0;
  std::int64_t rows = 1;  ///< in each layer
  std::int64_t row_stride = 0;
  std::int64_t layers = 1;
  std::int64_t layer_stride = 0;

  std::int64_t bytes() const { return row_bytes * rows * layers; }
};

/// A box within an array over `whole` that begins at `start`, with x running fastest.
Patch patch_of(const IndexBox& box, const IndexBox& whole, std::int64_t start, std::int64_t value_bytes);

/// Turns the ranks' short rows into large transfers. A file is cut into stripes, which are dealt to the ranks
/// in turn, and rows travel to or from the rank of their stripe. So no two ranks touch one page or block of
/// the file. A rank holds one stripe at a time, and trades about two stripes' worth of its own rows at a
/// time.
class Stripes {
 public:
  /// Copies part of one row of a patch. `first` counts the patch's own bytes, in order and without gaps.
  using Copy = std::function<void(std::size_t patch, std::int64_t first, std::span<std::byte> bytes)>;

  /// Moves part of an extent to or from the file. It must not throw, for the other ranks would wait.
  using Transfer = std::function<void(std::size_t extent, std::int64_t start, std::span<std::byte> bytes)>;

  /// The default is a stripe of Lustre.
  explicit Stripes(const Communicator& ranks, std::int64_t stripe_bytes = std::int64_t{1} << 20U)
      : ranks_(ranks), stripe_bytes_(stripe_bytes) {}

  /// Collective. The extents ascend, are the same on all ranks, and hold all patches. Each of their bytes is
  /// transferred once; those in no patch are written as zeros. Patches that are read may overlap.
  void write(const std::vector<Extent>& extents, const std::vector<Patch>& patches, const Copy& take,
             const Transfer& store) const;
  void read(const std::vector<Extent>& extents, const std::vector<Patch>& patches, const Copy& give,
            const Transfer& load) const;

 private:
  /// This rank's stripe in each round that meets the extents. A round has one stripe for every rank.
  std::vector<Extent> own_stripes(const std::vector<Extent>& extents) const;
  std::int64_t end_of_round(const Extent& own_stripe) const;
  std::size_t rank_at(std::int64_t start) const { return start / stripe_bytes_ % ranks_.size(); }

  Communicator ranks_;
  std::int64_t stripe_bytes_;
};

}  // namespace yeenest
