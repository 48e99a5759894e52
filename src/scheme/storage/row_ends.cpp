#include "src/scheme/storage/row_ends.hpp"

#include <numeric>

#include "decomposition/invariant.hpp"
#include "src/scheme/storage/copy_line.hpp"

namespace yeenest {

std::vector<IndexBox> beyond_row_ends(const OwnTransfer& transfer, const IndexBox& sites) {
  const Block& receiver = transfer.receiver;
  const int along = receiver.row_axis;
  std::vector<IndexBox> parts =
      parts_outside(sites & transfer.ghosts,
                    receiver.stored.with_range(along, receiver.owned.lo[along], receiver.owned.hi[along]));
  for (IndexBox& part : parts) part = transfer.own_sites(part);
  return parts;
}

RowEnds::RowEnds(Domain& domain, const Block& block, const std::vector<OwnTransfer>& transfers)
    : block_(block),
      fields_(domain.fields()),
      mailbox_(domain.ranks(), Channel::row_ends),
      sent_(rows_of(transfers, true)),
      received_(rows_of(transfers, false)) {
  sent_.make_all_due();
}

RowEnds::Rows RowEnds::rows_of(const std::vector<OwnTransfer>& transfers, bool is_sent) {
  struct Part {
    IndexBox sites;
    int rank = 0;
    std::size_t start = 0;
  };
  const std::size_t site_bytes = std::size_t{6} * value_bytes(fields_.precision());
  std::vector<Part> parts;
  for (const OwnTransfer& transfer : transfers) {
    if (transfer.is_sent() != is_sent) continue;
    const int rank = transfer.other_rank();
    for (const IndexBox& sites : beyond_row_ends(transfer, transfer.ghosts)) {
      const std::size_t bytes = sites.count() * site_bytes;
      parts.push_back(
          {sites, rank,
           is_sent ? mailbox_.reserve_outgoing(rank, bytes) : mailbox_.reserve_incoming(rank, bytes)});
    }
  }

  // The messages have their places now.
  const int along = block_.row_axis;
  std::vector<std::pair<int, End>> ends;
  for (const Part& part : parts) {
    std::byte* message =
        part.start + (is_sent ? mailbox_.outgoing<std::byte>(part.rank)
                              : const_cast<std::byte*>(mailbox_.incoming<std::byte>(part.rank)));
    const End end{nullptr, part.sites.lo[along] - block_.stored.lo[along], part.sites.size(along)};
    part.sites.layer(along, part.sites.lo[along])
        .for_each(
            [&](const Index3& site) {
              ends.emplace_back(block_.row(site), end).second.message = message;
              message += end.count * site_bytes;
            },
            along);
  }
  std::ranges::stable_sort(ends, {}, &std::pair<int, End>::first);
  Rows rows{std::vector<std::size_t>(block_.rows() + 1), {}, std::vector<char>(block_.rows())};
  for (const auto& [row, end] : ends) {
    ++rows.starts[row + 1];
    rows.ends.push_back(end);
  }
  std::partial_sum(rows.starts.begin(), rows.starts.end(), rows.starts.begin());
  return rows;
}

void RowEnds::Rows::make_all_due() {
  std::ranges::fill(is_due, 1);
  due = static_cast<int>(is_due.size());
}

/// The kernel goes plane by plane through a tile, so the messages are read and written in short pieces, which
/// the processor does not foresee.
[[gnu::always_inline]] inline void RowEnds::fetch_after(const Rows& rows, int row) const {
  const int plane = block_.rows_per_plane();
  if (row + 3 * plane >= block_.rows()) return;
  __builtin_prefetch(&rows.starts[row + 3 * plane]);
  __builtin_prefetch(rows.ends.data() + rows.starts[row + 2 * plane]);
  for (std::size_t index = rows.starts[row + plane]; index < rows.starts[row + plane + 1]; ++index) {
    const End& end = rows.ends[index];
    const int bytes = 6 * end.count * value_bytes(fields_.precision());
    for (int at = 0; at < bytes; at += chunk_bytes) __builtin_prefetch(end.message + at);
  }
}

/// Calls copy(the row's first value, an end).
template <class Copy>
void RowEnds::copy_due(Rows& rows, int first_row, int end_row, Copy copy) {
  if (rows.due == 0) return;
  fields_.visit([&]<class Real>(Real* fields) {
    for (int row = first_row; row < std::min(end_row, block_.rows()); ++row) {
      if (rows.is_due[row] == 0) continue;
      rows.is_due[row] = 0;
      --rows.due;
      fetch_after(rows, row);
      for (std::size_t end = rows.starts[row]; end < rows.starts[row + 1]; ++end)
        copy(fields + block_.origin + row * block_.row_size(), rows.ends[end]);
    }
  });
}

void RowEnds::pack(int first_row, int end_row) {
  copy_due(sent_, first_row, end_row, [pitch = block_.pitch]<class Real>(const Real* row, const End end) {
    Real* message = reinterpret_cast<Real*>(end.message);
    for (int slot = 0; slot < 6; ++slot, message += end.count)
      copy_line(message, row + slot * pitch + end.first, end.count);
  });
}

void RowEnds::post() {
  ensure(received_.due == 0, "every row takes its ghosts before the next ones come");
  pack(0, block_.rows());
  mailbox_.post();
}

void RowEnds::wait() {
  mailbox_.wait();
  sent_.make_all_due();
  received_.make_all_due();
}

void RowEnds::unpack(int first_row, int end_row) {
  const int last = block_.stored.size(block_.row_axis) - 1;
  copy_due(received_, first_row, end_row, [pitch = block_.pitch, last]<class Real>(Real* row, const End end) {
    const Real* message = reinterpret_cast<const Real*>(end.message);
    for (int slot = 0; slot < 6; ++slot, message += end.count)
      copy_line(row + slot * pitch + end.first, message, end.count);
    if (end.first + end.count <= last) return;
    // These have no sample at the last site, which serves as the zero beyond a wall; see Block.
    for (const int slot :
         {Block::slot(Field::electric, 0), Block::slot(Field::magnetic, 1), Block::slot(Field::magnetic, 2)})
      row[slot * pitch + last] = 0;
  });
}

}  // namespace yeenest
