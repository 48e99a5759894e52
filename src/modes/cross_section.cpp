#include "src/modes/cross_section.hpp"

#include "src/materials/conformal/surface_impedance.hpp"

namespace yeenest {
namespace {

using Triplets = std::vector<Eigen::Triplet<double>>;

/// Reads the scheme's values near an aperture. Edges across the line and the faces between them are taken one
/// node in, where they have whole cells on both sides, and the rest from the first cell.
class Assembler {
 public:
  Assembler(CrossSection& section, const std::vector<bool>& is_kept)
      : section_(section),
        aperture_(*section.aperture),
        hierarchy_(section.scene->hierarchy()),
        grid_(hierarchy_[aperture_.grid]),
        normal_(aperture_.normal),
        sites_(aperture_.window.nodes().with_range(normal_, aperture_.node() - 1, aperture_.node() + 2)),
        map_(*section.scene, aperture_.grid, sites_),
        is_kept_(is_kept) {}

  void assemble() {
    section_.cell_size = grid_.axis[normal_].size(aperture_.front().lo[normal_]);
    add_nodes();
    add_cells();
    for (const int c : axes) {
      if (c != normal_) aperture_.edges(c).for_each([&](const Index3& site) { add_edge(c, site); });
    }
    add_edge_values();
    add_poles();
    map_.cuts().for_each_lossy_face([&](const LossyFace& face) { add_surface(face); });
  }

 private:
  Index3 further_in(const Index3& site) const { return moved(site, normal_, aperture_.facing); }
  Index3 in_first_cell(const Index3& site) const {
    return moved(site, normal_, aperture_.front().lo[normal_] - site[normal_]);
  }
  Index3 in_plane(const Index3& site) const { return moved(site, normal_, aperture_.node() - site[normal_]); }

  bool is_metal(int c, const Index3& site) const {
    const EdgeMedium medium = map_.edge(c, site);
    return medium.is_metal || map_.cut_edge(c, site).is_conductor ||
           (medium.film_conductivity == 0 && !section_.scene->is_conformal() &&
            medium.conductivity > conductor_threshold / 4);
  }

  /// Each node has an edge of the frame on both sides, but for the corners.
  bool is_frame_node(const Index3& site) const {
    return std::ranges::any_of(across(normal_),
                               [&](int c) { return aperture_.is_in_frame(hierarchy_, c, site); });
  }

  double dual_area(const Index3& site) const {
    const auto [a, b] = across(normal_);
    return grid_.axis[a].dual(site[a]) * grid_.axis[b].dual(site[b]);
  }

  double dual_width(int c, const Index3& site) const {
    const int a = third_axis(c, normal_);
    return grid_.axis[a].dual(site[a]);
  }

  /// 1 / L of the face beside an edge.
  double reluctance_beside(int c, const Index3& site) const {
    return map_.reluctivity(third_axis(c, normal_), in_first_cell(site)) * dual_width(c, site) /
           grid_.axis[c].size(site[c]);
  }

  void add_nodes() {
    const IndexBox nodes = aperture_.window.nodes();
    section_.along_line = {Eigen::ArrayXd::Zero(nodes.count()), Eigen::ArrayXd::Zero(nodes.count()), {}};
    section_.node_reluctance.setZero(nodes.count());
    nodes.for_each([&](const Index3& site) {
      const EdgeMedium medium = map_.edge(normal_, in_first_cell(site));
      section_.along_line.capacitance[section_.node_at(site)] = medium.permittivity * dual_area(site);
      section_.along_line.conductance[section_.node_at(site)] = medium.conductivity * dual_area(site);
      section_.is_bare_node.push_back(is_frame_node(site) && !is_metal(normal_, in_first_cell(site)));
      section_.is_pec_node.push_back(medium.is_metal || is_frame_node(site));
      section_.is_metal_node.push_back(section_.is_pec_node.back() || is_metal(normal_, in_first_cell(site)));
    });
  }

  void add_cells() {
    const IndexBox cells = aperture_.window.layer(normal_, aperture_.node());
    const auto [a, b] = across(normal_);
    section_.reluctance.resize(cells.count());
    cells.for_each([&, a = a, b = b](const Index3& site) {
      section_.reluctance[section_.cell_at(site)] =
          map_.reluctivity(normal_, further_in(site)) /
          (grid_.axis[a].size(site[a]) * grid_.axis[b].size(site[b]));
    });
  }

  void add_edge(int c, const Index3& site) {
    const std::array nodes{section_.node_at(site), section_.node_at(moved(site, c, 1))};
    const bool is_frame = aperture_.is_in_frame(hierarchy_, c, site);
    const Vec3 position = grid_.position(Field::electric, c, site);
    if (!is_frame && is_metal(c, site) != is_metal(c, further_in(site))) section_.metal_changes_at = position;
    if (is_frame || is_metal(c, site) || is_metal(c, further_in(site))) {
      section_.metal_links.push_back(nodes);
      for (const int node : nodes) section_.node_reluctance[node] += reluctance_beside(c, site);
      return;
    }
    const double inner = map_.edge(c, further_in(site)).permittivity;
    const double own =
        map_.edge(c, site).permittivity * grid_.axis[normal_].dual(site[normal_]) * 2 / section_.cell_size;
    if (inner == 0 || own == 0 || reluctance_beside(c, site) == 0) return;
    if (!is_kept_.empty() && !is_kept_[candidates_++]) return;
    places_[{c, site}] = static_cast<int>(section_.edges.size());
    section_.edges.push_back({c, site, position, grid_.axis[c].size(site[c]),
                              dual_width(c, site) * map_.live_share(Field::electric, c, further_in(site)),
                              map_.cut_edge(c, further_in(site)).outside, nodes, own / inner - 1,
                              section_.is_bare_node[nodes[0]] || section_.is_bare_node[nodes[1]]});
  }

  void add_edge_values() {
    const Eigen::Index count = section_.size();
    section_.across_line = {Eigen::ArrayXd(count), Eigen::ArrayXd(count), {}};
    for (Eigen::ArrayXd* values : {&section_.inductance, &section_.permittivity, &section_.permeability})
      values->resize(count);
    Triplets gradient;
    Triplets curl;
    for (int e = 0; e < count; ++e) {
      const CrossSection::Edge& edge = section_.edges[e];
      const int c = edge.component;
      const int a = third_axis(c, normal_);
      const Index3 inner = further_in(edge.site);
      const EdgeMedium medium = map_.edge(c, inner);
      const double aspect = dual_width(c, edge.site) / edge.length;
      const double live = edge.width / dual_width(c, edge.site);
      section_.across_line.capacitance[e] = medium.permittivity * aspect;
      section_.across_line.conductance[e] = medium.conductivity * aspect;
      section_.inductance[e] = 1 / reluctance_beside(c, edge.site);
      section_.permittivity[e] = medium.permittivity * map_.cut_edge(c, inner).length / live / eps0;
      section_.permeability[e] = live / (mu0 * map_.reluctivity(a, in_first_cell(edge.site)) *
                                         map_.cut_area(a, in_first_cell(edge.site)));
      gradient.emplace_back(e, edge.nodes[0], -1);
      gradient.emplace_back(e, edge.nodes[1], 1);
      const double way = handedness(normal_, c);
      if (edge.site[a] < aperture_.window.hi[a]) curl.emplace_back(section_.cell_at(edge.site), e, way);
      if (edge.site[a] > aperture_.window.lo[a])
        curl.emplace_back(section_.cell_at(moved(edge.site, a, -1)), e, -way);
    }
    section_.gradient.resize(count, section_.node_reluctance.size());
    section_.gradient.setFromTriplets(gradient.begin(), gradient.end());
    section_.curl.resize(section_.reluctance.size(), count);
    section_.curl.setFromTriplets(curl.begin(), curl.end());
  }

  void add_poles() {
    const Loads loads(*section_.scene);
    std::array<std::map<int, Eigen::ArrayXd>, 2> weights;  // across the line and along it, by kind
    const auto add = [&](int along, int kind, Eigen::Index count, int place, double weight) {
      weights[along].try_emplace(kind, Eigen::ArrayXd::Zero(count)).first->second[place] += weight;
    };
    for (const int c : across(normal_)) {
      loads.for_each(map_, aperture_.grid, c, aperture_.edges(c).shifted(further_in({})),
                     [&](const Index3& site, int kind, double density) {
                       const auto place = places_.find({c, in_plane(site)});
                       if (place == places_.end()) return;
                       add(0, kind, section_.size(), place->second,
                           density * dual_width(c, site) / grid_.axis[c].size(site[c]));
                     });
    }
    loads.for_each(map_, aperture_.grid, normal_, aperture_.front().edges(normal_),
                   [&](const Index3& site, int kind, double density) {
                     add(1, kind, section_.node_reluctance.size(), section_.node_at(in_plane(site)),
                         density * dual_area(site));
                   });
    for (auto& [kind, values] : weights[0])
      section_.across_line.poles.emplace_back(loads.kinds()[kind], values);
    for (auto& [kind, values] : weights[1])
      section_.along_line.poles.emplace_back(loads.kinds()[kind], values);
  }

  /// As LossyMetal has it: the face loses Zs H² over its area, with the H that is stored.
  void add_surface(const LossyFace& face) {
    const Index3 site = in_plane(face.site);
    const bool is_in_cell = face.component == normal_;
    if (face.site != (is_in_cell ? further_in(site) : in_first_cell(site))) return;
    const auto add = [&](Surfaces& surfaces, Eigen::Index count, int place, double extent) {
      const double live = map_.live_share(Field::magnetic, face.component, face.site);
      if (live == 0) return;
      surfaces.try_emplace({face.body, face.skin}, Eigen::ArrayXd::Zero(count)).first->second[place] +=
          face.area / (face.skin == Skin::solid ? live * live : live) / extent;
    };
    if (is_in_cell) {
      if (!aperture_.window.layer(normal_, aperture_.node()).contains(site)) return;
      return add(section_.in_cells, section_.reluctance.size(), section_.cell_at(site),
                 grid_.axis[normal_].dual(face.site[normal_]));
    }
    const int c = third_axis(face.component, normal_);
    if (const auto place = places_.find({c, site}); place != places_.end())
      add(section_.beside_edges, section_.size(), place->second,
          section_.cell_size * std::pow(dual_width(c, site), 2));
  }

  CrossSection& section_;
  const Aperture& aperture_;
  const Hierarchy& hierarchy_;
  const Grid& grid_;
  int normal_;
  IndexBox sites_;
  MaterialMap map_;
  const std::vector<bool>& is_kept_;
  std::size_t candidates_ = 0;
  std::map<std::pair<int, Index3>, int> places_;
};

}  // namespace

Eigen::ArrayXcd Shunts::admittance(const Harmonic& harmonic) const {
  Eigen::ArrayXcd sum = Complex(0, harmonic.rate()) * capacitance + harmonic.mean() * conductance;
  for (const auto& [branch, weights] : poles) sum += harmonic.admittance(branch) * weights;
  return sum;
}

Eigen::ArrayXd Shunts::capacitance_at(double angular_frequency) const {
  return admittance({angular_frequency / (2 * pi)}).imag() / angular_frequency;
}

CrossSection::CrossSection(const Scene& scene, const Aperture& aperture, const std::vector<bool>& is_kept)
    : scene(&scene), aperture(&aperture) {
  Assembler(*this, is_kept).assemble();
}

int CrossSection::node_at(const Index3& site) const {
  return static_cast<int>(aperture->window.nodes().position(site));
}

int CrossSection::cell_at(const Index3& site) const {
  return static_cast<int>(aperture->window.layer(aperture->normal, aperture->node()).position(site));
}

Eigen::ArrayXcd CrossSection::surface_impedances(const Surfaces& surfaces, Eigen::Index count,
                                                 const Harmonic& harmonic) const {
  Eigen::ArrayXcd sum = Eigen::ArrayXcd::Zero(count);
  for (const auto& [surface, factors] : surfaces) {
    sum += harmonic.mean() * factors *
           surface_impedance(*scene, aperture->grid, scene->bodies()[surface.first], surface.second,
                             harmonic.frequency);
  }
  return sum;
}

}  // namespace yeenest
