#include "src/scheme/kernel/deep_halo.hpp"

#include "decomposition/shared_values.hpp"

namespace yeenest {
namespace {

/// Edges that follow each other in a row.
struct EdgeRun {
  SiteKey first;
  int length = 0;
};

}  // namespace

DeepHalo::DeepHalo(Domain& domain, YeeBlock& root, const AbsorberProfiles& absorber, Halo& halo)
    : domain_(domain),
      root_(root),
      transfers_(transfers_of(domain, root.block())),
      ends_(domain, root.block(), transfers_),
      psi_(domain.ranks(), Channel::deep_psi) {
  for (const OwnTransfer& transfer : transfers_) {
    for (const int a : axes) {
      for (const int side : {0, 1}) {
        if (absorber[a][side].kind != Absorber::passive) add_psi(transfer, a, side);
      }
    }
  }
  add_pinned_edges(halo);
  for (int row = 0; row < root.block().rows(); ++row) {
    if (domain.is_pinned(root.index(), row)) pinned_rows_.push_back(row);
  }
  root.attend_to(ends_);
}

void DeepHalo::post() {
  ends_.post();
  psi_.post();
}

void DeepHalo::wait() {
  ends_.wait();
  psi_.wait();
}

void DeepHalo::unpack_pinned_rows() {
  for (const int row : pinned_rows_) ends_.unpack(row, row + 1);
  psi_.unpack();
}

void DeepHalo::add_psi(const OwnTransfer& transfer, int axis, int side) {
  const Block& block = root_.block();
  for (const Field field : {Field::electric, Field::magnetic}) {
    const AxisTerms& terms = root_.coefficients()[field].axis[block.local(axis)];
    RealArray& psi = root_.cpml_memory()[static_cast<int>(field)][block.local(axis)];
    for (const int c : across(axis)) {
      const IndexBox held = psi_sites(domain_.hierarchy(), transfer.receiver, field, axis, side, c);
      for (const IndexBox& sites : beyond_row_ends(transfer, held)) {
        const std::ptrdiff_t first = psi_offset(block, terms, axis, c, sites.lo);
        StridedBox box{&psi, static_cast<std::size_t>(first)};
        for (const int i : axes) {
          box.count[i] = sites.size(block.axis(i));
          if (box.count[i] > 1)
            box.stride[i] = psi_offset(block, terms, axis, c, moved(sites.lo, block.axis(i), 1)) - first;
        }
        psi_.add(transfer.direction, transfer.other_rank(), box);
      }
    }
  }
}

void DeepHalo::add_pinned_edges(Halo& halo) {
  const Block& block = root_.block();
  const int along = block.row_axis;
  const auto add_run = [&](GhostExchange::Direction direction, int rank, const SiteKey& first, int length) {
    const std::size_t offset = block.offset(Field::electric, first.component, first.site);
    halo.add(direction, rank, {&domain_.fields(), offset, {length, 1, 1}, {1}});
    domain_.pin_row(offset);
  };

  const std::vector<std::size_t> pinned = domain_.take_edges_pinned_near_row_ends();
  std::vector<std::vector<int>> lists(domain_.ranks().size());
  for (const OwnTransfer& transfer : transfers_) {
    const IndexBox updated = transfer.ghosts & transfer.receiver.updated;
    if (!transfer.is_sent() || updated.empty()) continue;
    for (const int c : axes) {
      const IndexBox sites = transfer.own_sites(updated & transfer.receiver.held(Field::electric, c));
      std::vector<EdgeRun> runs;
      for (const std::size_t offset : pinned) {
        const auto [component, site] = block.electric_sample_at(offset);
        if (component != c || !sites.contains(site)) continue;
        if (runs.empty() || moved(runs.back().first.site, along, runs.back().length) != site)
          runs.push_back({{0, c, site}});
        ++runs.back().length;
      }
      for (const auto& [first, length] : runs) {
        add_run(transfer.direction, transfer.to, first, length);
        append_key(lists[transfer.to], {0, c, first.site + transfer.shift});
        lists[transfer.to].push_back(length);
      }
    }
  }
  lists = domain_.ranks().all_to_all(lists);
  for (int rank = 0; rank < std::ssize(lists); ++rank) {
    const std::vector<int>& words = lists[rank];
    for (std::size_t at = 0; at < words.size(); at += key_words + 1)
      add_run(GhostExchange::Direction::received, rank, key_at(&words[at]), words[at + key_words]);
  }
}

}  // namespace yeenest
