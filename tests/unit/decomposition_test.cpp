#include <gtest/gtest.h>

#include <map>
#include <random>

#include "decomposition/exact_sum.hpp"
#include "decomposition/halo_plan.hpp"
#include "decomposition/heaviest_cell.hpp"

namespace yeenest {
namespace {

TEST(IndexBox, KnowsItsStaggering) {
  const IndexBox cells{{1, 2, 3}, {3, 5, 7}};
  EXPECT_EQ(cells.count(), 2 * 3 * 4);
  EXPECT_EQ(cells.nodes().count(), 3 * 4 * 5);
  EXPECT_EQ(cells.edges(1).count(), 3 * 3 * 5);
  EXPECT_EQ(cells.faces(2).count(), 2 * 3 * 5);
  EXPECT_TRUE((cells & cells.shifted({2, 0, 0})).empty());
  std::int64_t next = 0;
  cells.for_each([&](const Index3& index) { EXPECT_EQ(cells.position(index), next++); });
  EXPECT_EQ((IndexBox{{}, {5000, 5000, 5000}}).count(), 125'000'000'000);
}

TEST(IndexBox, SlabsCoverItOnce) {
  const IndexBox box{{-3, 0, 5}, {400, 500, 36}};
  int next = box.lo[2];
  for (const IndexBox& slab : box.slabs(2)) {
    EXPECT_EQ(slab, box.with_range(2, next, slab.hi[2]));
    EXPECT_LT(slab.count(), box.count() / 10);
    next = slab.hi[2];
  }
  EXPECT_EQ(next, box.hi[2]);
  EXPECT_TRUE(IndexBox{}.slabs().empty());
}

TEST(ExactSum, IgnoresOrderAndGrouping) {
  std::mt19937_64 random(1);
  std::vector<double> terms(1000);
  for (double& term : terms)
    term = std::ldexp(std::normal_distribution()(random), static_cast<int>(random() % 200) - 100);
  ExactSum forward;
  for (const double term : terms) forward.add(term);
  std::ranges::shuffle(terms, random);
  std::array<ExactSum, 2> halves;
  for (const double term : terms) halves[random() % 2].add(term);
  halves[0].add(halves[1]);
  EXPECT_EQ(halves[0].value(), forward.value());

  ExactSum cancelling;
  for (const double term : {1e30, 0.1, -1e30}) cancelling.add(term);
  EXPECT_EQ(cancelling.value(), 0.1);
  cancelling.add(HUGE_VAL);
  EXPECT_TRUE(std::isnan(cancelling.value()));
}

/// A root grid with one refined box, cut for a random number of ranks.
class RandomPartition : public testing::TestWithParam<int> {
 protected:
  RandomPartition() : random_(GetParam()) {
    IndexBox covered;
    for (const int a : axes) {
      root.cells.hi[a] = draw(1, 7);
      root.periodic[a] = draw(0, 2) == 0;
      covered.lo[a] = draw(0, root.cells.hi[a] - 1);
      covered.hi[a] = draw(covered.lo[a] + 1, root.cells.hi[a]);
      fine.refinement[a] = draw(1, 3);
      fine.origin[a] = std::int64_t{covered.lo[a]} * fine.refinement[a];
      fine.cells.hi[a] = covered.size(a) * fine.refinement[a];
      fine.periodic[a] = root.periodic[a] && covered.size(a) == root.cells.hi[a];
    }
    work = {WorkDensity::over(root.cells, 1), WorkDensity::over(covered, draw(0, 300))};
    ranks = draw(1, static_cast<int>(std::min<std::int64_t>(root.cells.count(), 60)));
  }

  int draw(int least, int most) { return std::uniform_int_distribution(least, most)(random_); }

  Lattice root;
  Lattice fine;
  std::vector<WorkDensity> work;
  int ranks = 1;

 private:
  std::mt19937 random_;
};

TEST_P(RandomPartition, GivesEveryCellOneOwnerAndEveryRankACell) {
  const Partition partition(root.cells, work, ranks);
  ASSERT_EQ(partition.ranks(), ranks);
  std::int64_t cells = 0;
  for (int rank = 0; rank < ranks; ++rank) {
    EXPECT_FALSE(partition.box(rank).empty());
    cells += partition.box(rank).count();
    partition.box(rank).for_each([&](const Index3& cell) { EXPECT_EQ(partition.owner(cell), rank); });
    EXPECT_EQ(partition.owners(partition.box(rank)), std::vector{rank});
  }
  EXPECT_EQ(cells, root.cells.count());
}

void expect_ghosts_filled_once(const Lattice& lattice, const Partition& partition, int rank,
                               const Index3& depth) {
  const IndexBox block = lattice.cells_in(partition.box(rank));
  if (block.empty()) return;
  std::map<Index3, int> fills;
  for (const HaloTransfer& transfer : halo_receives(lattice, partition, rank, depth)) {
    transfer.ghosts.for_each([&](const Index3& site) {
      ++fills[site];
      EXPECT_EQ(site - transfer.shift, lattice.wrapped(site));
      EXPECT_EQ(transfer.from, lattice.owner(partition, site));
    });
  }
  lattice.stored_sites(block, depth).for_each([&](const Index3& site) {
    EXPECT_EQ(fills[site], lattice.owned_sites(block).contains(site) ? 0 : 1);
  });
}

TEST_P(RandomPartition, FillsEveryGhostOnceFromItsOwnerWithMatchingMessages) {
  const Partition partition(root.cells, work, ranks);
  const int deep_axis = draw(0, 2);
  const Index3 shallow{1, 1, 1};
  const Index3 deep = moved(shallow, deep_axis, draw(0, root.cells.hi[deep_axis] - 1));
  for (const auto& [lattice, depth] : {std::pair{root, shallow}, {root, deep}, {fine, shallow}}) {
    std::map<std::pair<int, int>, std::vector<HaloTransfer>> sent;
    std::map<std::pair<int, int>, std::vector<HaloTransfer>> received;
    for (int rank = 0; rank < ranks; ++rank) {
      expect_ghosts_filled_once(lattice, partition, rank, depth);
      for (const auto& transfer : halo_sends(lattice, partition, rank, depth))
        sent[{rank, transfer.to}].push_back(transfer);
      for (const auto& transfer : halo_receives(lattice, partition, rank, depth))
        received[{transfer.from, rank}].push_back(transfer);
    }
    EXPECT_EQ(sent, received);
  }
}

TEST_P(RandomPartition, CanSpareAnAxis) {
  const int spared = draw(0, 2);
  const Partition partition(root.cells, work, draw(1, static_cast<int>(root.cells.layer(spared, 0).count())),
                            spared);
  std::int64_t cells = 0;
  for (int rank = 0; rank < partition.ranks(); ++rank) {
    EXPECT_FALSE(partition.box(rank).empty());
    EXPECT_EQ(partition.box(rank).size(spared), root.cells.size(spared));
    cells += partition.box(rank).count();
  }
  EXPECT_EQ(cells, root.cells.count());
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomPartition, testing::Range(0, 100));

TEST(Partition, BalancesAHeavyBoxOnAPrimeNumberOfRanks) {
  const IndexBox cells{{}, {100, 100, 100}};
  EXPECT_LT(Partition(cells,
                      {WorkDensity::over(cells, 1), WorkDensity::over({{10, 10, 10}, {40, 40, 40}}, 124)}, 13)
                .imbalance(),
            1.1);
}

TEST(HeaviestCell, IsTheOneThatAScanOfAllCellsFinds) {
  const IndexBox cells{{0, 0, 0}, {17, 12, 9}};
  std::mt19937 random(2);
  for (int trial = 0; trial < 20; ++trial) {
    std::vector<WorkDensity> work{WorkDensity::over(cells, 1)};
    for (int part = 0; part < 12; ++part) {
      WorkDensity& density = work.emplace_back();
      density.per_cell = std::uniform_real_distribution(0.0, 50.0)(random);
      for (const int a : axes) {
        density.lo[a] = std::uniform_real_distribution<double>(0, cells.hi[a] - 1)(random);
        density.hi[a] = density.lo[a] + std::uniform_real_distribution(0.2, 6.0)(random);
      }
    }
    double most = 0;
    cells.for_each(
        [&](const Index3& cell) { most = std::max(most, total_within(work, IndexBox::at(cell))); });
    const HeaviestCell heaviest = heaviest_cell(cells, work);
    EXPECT_NEAR(heaviest.share * total_within(work, cells), most, 1e-8 * most);
    EXPECT_NEAR(total_within(work, IndexBox::at(heaviest.cell)), most, 1e-8 * most);
  }
}

}  // namespace
}  // namespace yeenest
