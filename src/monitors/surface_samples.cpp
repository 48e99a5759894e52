#include "src/monitors/surface_samples.hpp"

#include "src/materials/edge_integrals.hpp"

namespace yeenest {

SurfaceSamples::SurfaceSamples(const Domain& domain, const HuygensBox& box) {
  std::array<std::map<double, std::uint32_t>, 3> places;
  const auto add = [&](const Block& block, int normal, int side, int c, const Index3& site, double area,
                       const MaterialMap& map) {
    const Grid& grid = domain.hierarchy()[block.grid];
    const int t = third_axis(c, normal);
    Sample sample{{block.grid, c + 3 * (2 * normal + side), site},
                  {.electric_axis = c, .magnetic_axis = t},
                  area * handedness(normal, t) * outward(side)};
    Reading& reading = readings.emplace_back(Reading{block.offset(Field::electric, c, site)});
    // H is interpolated between the cells on both sides, or taken from the only one that counts.
    double total = 0;
    for (const int above : {0, 1}) {
      const Index3 face = moved(site, normal, above - 1);
      const double share = map.live_share(Field::magnetic, t, face);
      const double nearness = std::max(grid.axis[normal].size(site[normal] - above), grid.tolerance);
      reading.magnetic[above] = share > 0 ? block.offset(Field::magnetic, t, face) : reading.electric;
      reading.weights[above] = share > 0 ? nearness / share : 0;
      total += share > 0 ? nearness : 0;
    }
    for (double& weight : reading.weights) weight /= total;
    for (const int a : axes) {
      const auto [place, is_new] =
          places[a].try_emplace(grid.position(Field::electric, c, site)[a], coordinates[a].size());
      if (is_new) coordinates[a].push_back(place->first);
      sample.element.place[a] = place->second;
    }
    samples.push_back(sample);
  };
  const Grid& root = domain.hierarchy().root();
  std::size_t root_edges = 0;
  box.for_each_face([&](int normal, int side) {
    root_edges += 2 * (box.face(normal, side).nodes() & domain.block_of(0)->owned).count();
  });
  samples.reserve(root_edges);
  readings.reserve(root_edges);
  box.for_each_face([&](int normal, int side) {
    const Box face = root.bounds_of(box.face(normal, side));
    for (const Block* block : domain.blocks_near(face)) {
      for (const int c : across(normal)) {
        for_each_edge_integral(domain.scene(), block->grid, block->owned, c, face,
                               [&](const Index3& site, double area, const MaterialMap& map) {
                                 add(*block, normal, side, c, site, area, map);
                               });
      }
    }
  });
}

}  // namespace yeenest
