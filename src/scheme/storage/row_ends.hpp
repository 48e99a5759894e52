#pragma once

#include "src/scheme/storage/halo.hpp"

namespace yeenest {

/// Exchanges E and H for the deep ghosts at the ends of a block's rows, once a batch. A pass over the ends
/// alone would fetch a third of the block from memory, so the kernel has a row packed as it leaves it, and
/// unpacked as it comes to it in the next batch.
class RowEnds {
 public:
  RowEnds(Domain& domain, const Block& block, const std::vector<OwnTransfer>& transfers);

  /// These rows have taken the last step of the batch.
  void pack(int first_row, int end_row);

  /// Packs all other rows, and sends.
  void post();
  void wait();

  /// Before the ghosts of these rows are next read or changed. A second call does nothing.
  void unpack(int first_row, int end_row);

 private:
  /// The same sites of all six components of a row.
  struct End {
    std::byte* message = nullptr;
    int first = 0;
    int count = 0;
  };

  /// For each row its ends, and whether they have yet to be copied.
  struct Rows {
    std::vector<std::size_t> starts;
    std::vector<End> ends;
    std::vector<char> is_due;
    int due = 0;

    void make_all_due();
  };

  Rows rows_of(const std::vector<OwnTransfer>& transfers, bool is_sent);
  void fetch_after(const Rows& rows, int row) const;

  template <class Copy>
  void copy_due(Rows& rows, int first_row, int end_row, Copy copy);

  const Block& block_;
  RealArray& fields_;
  Mailbox mailbox_;
  Rows sent_;
  Rows received_;
};

/// Those of a transfer's sites that lie beyond the ends of the receiver's own rows, in this rank's indices.
std::vector<IndexBox> beyond_row_ends(const OwnTransfer& transfer, const IndexBox& sites);

}  // namespace yeenest
