#include "src/modes/conductors.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <set>

#include "src/base/vec3.hpp"

namespace yeenest {
namespace {

using Sets = boost::disjoint_sets_with_storage<>;

/// A closed space with less of the window than this is a crevice, and no guide.
constexpr double least_guide_share = 0.02;

/// Edges between which a field can pass.
struct Space {
  std::vector<int> edges;
  std::set<int> conductors;
  double area = 0;
  bool is_open = false;
};

std::vector<int> conductors_of_nodes(const CrossSection& section) {
  std::vector<bool> is_metal = section.is_metal_node;
  Sets sets(is_metal.size());
  for (const auto& [first, second] : section.metal_links) {
    sets.union_set(first, second);
    is_metal[first] = is_metal[second] = true;
  }
  std::vector<int> conductors(is_metal.size(), -1);
  std::map<std::size_t, int> first_nodes;
  for (int node = 0; node < std::ssize(conductors); ++node) {
    if (is_metal[node]) conductors[node] = first_nodes.try_emplace(sets.find_set(node), node).first->second;
  }
  return conductors;
}

std::vector<Space> spaces_of(const CrossSection& section, const std::vector<int>& conductors) {
  Sets sets(section.edges.size());
  std::vector<int> at_node(conductors.size(), -1);
  std::vector<int> in_cell(section.reluctance.size(), -1);
  const auto join = [&](int& first, int edge) {
    if (first < 0) first = edge;
    sets.union_set(first, edge);
  };
  for (int e = 0; e < section.size(); ++e) {
    for (const int node : section.edges[e].nodes) {
      if (conductors[node] < 0) join(at_node[node], e);
    }
    for (Eigen::SparseMatrix<double>::InnerIterator cell(section.curl, e); cell; ++cell) {
      if (section.reluctance[cell.row()] > 0) join(in_cell[cell.row()], e);
    }
  }
  std::vector<Space> spaces;
  std::map<std::size_t, std::size_t> places;
  for (int e = 0; e < section.size(); ++e) {
    const auto [place, is_new] = places.try_emplace(sets.find_set(e), spaces.size());
    Space& space = is_new ? spaces.emplace_back() : spaces[place->second];
    const CrossSection::Edge& edge = section.edges[e];
    space.edges.push_back(e);
    space.area += edge.length * edge.outside * edge.width / 2;
    space.is_open = space.is_open || edge.ends_on_frame;
    for (const int node : edge.nodes) {
      if (conductors[node] >= 0) space.conductors.insert(conductors[node]);
    }
  }
  return spaces;
}

std::set<int> signals_of(const Space& space, const std::map<int, double>& widths) {
  std::set<int> signals = space.conductors;
  if (!signals.empty()) signals.erase(std::ranges::max(signals, {}, [&](int one) { return widths.at(one); }));
  return signals;
}

/// The diagonal of the box around each conductor.
std::map<int, double> widths_of(const CrossSection& section, const std::vector<int>& conductors) {
  std::map<int, std::vector<Vec3>> nodes;
  const Grid& grid = section.scene->hierarchy()[section.aperture->grid];
  section.aperture->window.nodes().for_each([&](const Index3& site) {
    const int conductor = conductors[section.node_at(site)];
    if (conductor >= 0) nodes[conductor].push_back(grid.bounds_of({site, site}).min);
  });
  std::map<int, double> widths;
  for (const auto& [conductor, points] : nodes) {
    const Box bounds = bounds_of(points);
    widths[conductor] = norm(bounds.max - bounds.min);
  }
  return widths;
}

}  // namespace

Conductors::Conductors(const CrossSection& section)
    : of_node(conductors_of_nodes(section)), is_in_line(section.edges.size()) {
  const std::vector<Space> spaces = spaces_of(section, of_node);
  const std::map<int, double> widths = widths_of(section, of_node);
  double total = 0;
  for (const Space& space : spaces) total += space.area;
  const auto is_guide = [&](const Space& space) {
    return !space.is_open && (space.area > least_guide_share * total || space.conductors.size() > 1);
  };
  std::set<int> guide_walls;
  for (const Space& space : spaces) {
    if (is_guide(space)) guide_walls.insert(space.conductors.begin(), space.conductors.end());
  }
  const bool has_guide = std::ranges::any_of(spaces, is_guide);
  std::set<int> all_signals;
  for (const Space& space : spaces) {
    const std::set<int> own = signals_of(space, widths);
    // The outside of a guide and the frame make a line too, but one that nobody means.
    if (!is_guide(space) && (!space.is_open || (has_guide && std::ranges::includes(guide_walls, own))))
      continue;
    for (const int edge : space.edges) is_in_line[edge] = true;
    all_signals.insert(own.begin(), own.end());
    is_open = is_open || space.is_open;
  }
  signals.assign(all_signals.begin(), all_signals.end());
  for (const int signal : signals) {
    if (std::ranges::all_of(signals, [&](int other) { return widths.at(signal) <= 2 * widths.at(other); }))
      narrow_signals.push_back(signal);
  }
  std::set<int> bare;
  for (std::size_t node = 0; node < of_node.size(); ++node) {
    if (section.is_bare_node[node]) bare.insert(of_node[node]);
  }
  for (std::size_t node = 0; node < of_node.size(); ++node) {
    if (!section.is_bare_node[node]) bare.erase(of_node[node]);
  }
  if (is_open && !bare.empty()) bare_frame = *bare.begin();
}

Eigen::VectorXd loop_around(const CrossSection& section, const Conductors& conductors, int conductor) {
  Eigen::VectorXd inside(conductors.of_node.size());
  for (Eigen::Index node = 0; node < inside.size(); ++node)
    inside[node] = conductors.of_node[node] == conductor ? 1 : 0;
  return -(section.gradient * inside);
}

double forward_current(const CrossSection& section, const Conductors& conductors,
                       const Eigen::VectorXd& currents) {
  const Eigen::VectorXd at_nodes = section.gradient.transpose() * currents;
  std::map<int, double> totals;
  for (Eigen::Index node = 0; node < at_nodes.size(); ++node) {
    if (conductors.of_node[node] >= 0) totals[conductors.of_node[node]] += at_nodes[node];
  }
  // The ground takes back what the signals leave.
  double signals = 0;
  double sizes = 0;
  for (const int signal : conductors.signals) {
    signals += totals[signal];
    sizes += std::abs(totals[signal]);
  }
  return (sizes + std::abs(signals)) / 2;
}

}  // namespace yeenest
