#include "src/modes/mode_picture.hpp"

namespace yeenest {

ModePicture::ModePicture(const ApertureModes& line, std::size_t place) {
  const CrossSection& section = line.section();
  const Aperture& aperture = *section.aperture;
  const Grid& grid = section.scene->hierarchy()[aperture.grid];
  const int normal = aperture.normal;
  const IndexBox cells = aperture.window.layer(normal, aperture.node());
  for (const int a : axes) {
    for (int i = cells.lo[a]; i < cells.hi[a]; ++i)
      centres[a].push_back(a == normal ? aperture.box.min[a] : grid.axis[a].center(i));
    field[a].resize(cells.count());
  }
  metal.assign(cells.count(), 1);

  const Mode& mode = line.set().modes[place];
  for (Eigen::Index e = 0; const CrossSection::Edge& edge : section.edges) {
    const double value = mode.voltages(e++, 0) / (edge.length * edge.outside);
    for (const Index3& cell : {edge.site, moved(edge.site, third_axis(edge.component, normal), -1)}) {
      if (!cells.contains(cell)) continue;
      field[edge.component][cells.position(cell)] += value / 2;
      metal[cells.position(cell)] = 0;
    }
  }

  // By Ampere's law, Yn E = -Gᵀ i along the line.
  const Harmonic harmonic{line.middle()};
  const Eigen::ArrayXd currents = section.gradient.transpose() * mode.currents.col(0) /
                                  std::abs(line.constants(place, harmonic).impedance);
  const Eigen::ArrayXd susceptances = section.along_line.admittance(harmonic).imag();
  cells.for_each([&](const Index3& cell) {
    IndexBox::at(cell).nodes().layer(normal, aperture.node()).for_each([&](const Index3& corner) {
      const int node = section.node_at(corner);
      if (line.conductors().of_node[node] < 0 && susceptances[node] != 0) {
        field[normal][cells.position(cell)] += aperture.facing * currents[node] / susceptances[node] / 4;
      }
    });
  });
}

}  // namespace yeenest
