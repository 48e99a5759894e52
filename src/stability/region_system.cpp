// With K the curl weighted by each face's volume, and cell-wise masses m, losses s and face terms mu V:
//
//     R = [ m/dt   -K^T/2  ]      F = [ s/2   -K^T/2 ]
//         [ -K/2   mu V/dt ]          [ K/2     0    ]

#include "src/stability/region_system.hpp"

#include "src/materials/lightening.hpp"
#include "src/stability/owned.hpp"
#include "src/stability/petsc.hpp"

namespace yeenest {
namespace {

class Entries {
 public:
  void add(std::size_t row, std::size_t column, double value) {
    rows_.push_back(static_cast<PetscInt>(row));
    columns_.push_back(static_cast<PetscInt>(column));
    values_.push_back(value);
  }

  Mat assembled(std::size_t rows, std::size_t columns, Matrix& matrix) {
    std::vector<PetscInt> lengths(rows);
    for (const PetscInt row : rows_)
      lengths[row] = std::min(lengths[row] + 1, static_cast<PetscInt>(columns));
    petsc_check(MatCreateSeqAIJ(PETSC_COMM_SELF, static_cast<PetscInt>(rows), static_cast<PetscInt>(columns),
                                0, lengths.data(), matrix.out()));
    for (std::size_t i = 0; i < values_.size(); ++i)
      petsc_check(MatSetValues(*matrix, 1, &rows_[i], 1, &columns_[i], &values_[i], ADD_VALUES));
    petsc_check(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
    petsc_check(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
    return *matrix;
  }

 private:
  std::vector<PetscInt> rows_;
  std::vector<PetscInt> columns_;
  std::vector<double> values_;
};

class RegionAssembler {
 public:
  RegionAssembler(const Scene& scene, int grid, const Substeps& substeps, double time_step)
      : grid_(scene.hierarchy()[grid]),
        sites_(grid_.lattice.owned_sites(grid_.cells())),
        map_(scene, grid, sites_),
        lightening_(scene.hierarchy(), substeps, grid, sites_),
        time_step_(time_step) {
    for (const int c : axes)
      (sites_ & grid_.cells().edges(c)).for_each([&](const Index3& site) { add_edge(c, site); });
    for (const int c : axes)
      (sites_ & grid_.cells().faces(c)).for_each([&](const Index3& site) { add_face(c, site); });
  }

  RegionSystem system() {
    std::array<Matrix, 5> owned;
    const std::size_t n = states_.size();
    const std::size_t m = inputs_.size();
    return {{{r_.assembled(n, n, owned[0]), f_.assembled(n, n, owned[1]), b_.assembled(n, m, owned[2]),
              l_.assembled(n, m, owned[3]), s_.assembled(m, m, owned[4])},
             time_step_},
            states_,
            inputs_};
  }

 private:
  void add_edge(int c, const Index3& site) {
    const EdgeMedium medium = map_.edge(c, site);
    if (medium.is_metal || medium.permittivity == 0) return;
    const std::size_t row = states_.size();
    states_.push_back({Field::electric, c, site});
    edge_rows_[{c, site}] = row;
    r_.add(row, row,
           lightening_.mass_share(c, site) * medium.permittivity * grid_.edge_volume(c, site) / time_step_);
    f_.add(row, row, medium.conductivity * grid_.edge_volume(c, site) / 2);
    for (const int normal : across(c)) {
      for (const int side : {0, 1}) add_hanging_variable(row, c, site, normal, side);
    }
  }

  /// U closes the loop of H around an edge where the region ends on one side. S holds its signed area.
  void add_hanging_variable(std::size_t row, int c, const Index3& site, int normal, int side) {
    const int t = third_axis(c, normal);
    double width = 0;
    for (const Index3& above : {site, moved(site, t, -1)}) {
      const Index3 inner = moved(above, normal, -side);
      const Index3 outer = moved(above, normal, side - 1);
      if (map_.cells().is_live(inner) && map_.cells().id(outer) == no_medium)
        width += grid_.axis[t].size(above[t]) / 2;
    }
    if (width == 0) return;
    const double area = handedness(c, normal) * outward(side) * width * grid_.axis[c].size(site[c]);
    const std::size_t column = inputs_.size();
    inputs_.push_back({Field::magnetic, t, site});
    b_.add(row, column, area);
    l_.add(row, column, 1);
    s_.add(column, column, area);
  }

  void add_face(int c, const Index3& site) {
    const double volume = map_.live_share(Field::magnetic, c, site) * grid_.face_volume(c, site);
    const double reluctivity = lightening_.reluctivity(map_, c, site, time_step_);
    if (volume == 0 || reluctivity == 0) return;
    const std::size_t row = states_.size();
    states_.push_back({Field::magnetic, c, site});
    r_.add(row, row, volume * volume / (reluctivity * grid_.face_volume(c, site)) / time_step_);
    for (const int a : across(c)) {
      for (const int end : {0, 1}) {
        const auto edge = edge_rows_.find({third_axis(c, a), grid_.lattice.wrapped(moved(site, a, end))});
        if (edge == edge_rows_.end()) continue;
        const double half = 0.5 * handedness(c, a) * outward(end) * volume / grid_.axis[a].size(site[a]);
        r_.add(row, edge->second, -half);
        r_.add(edge->second, row, -half);
        f_.add(row, edge->second, half);
        f_.add(edge->second, row, -half);
      }
    }
  }

  const Grid& grid_;
  IndexBox sites_;
  MaterialMap map_;
  Lightening lightening_;
  double time_step_;
  std::vector<Sample> states_;
  std::vector<Sample> inputs_;
  std::map<std::pair<int, Index3>, std::size_t> edge_rows_;
  Entries r_;
  Entries f_;
  Entries b_;
  Entries l_;
  Entries s_;
};

}  // namespace

RegionSystem assemble_region(const Scene& scene, int grid, const Substeps& substeps, double time_step) {
  start_petsc();
  return RegionAssembler(scene, grid, substeps, time_step).system();
}

}  // namespace yeenest
