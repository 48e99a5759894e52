#include "src/scheme/circuits/loads.hpp"

#include "src/materials/scene/poles.hpp"

namespace yeenest {

Loads::Loads(const Scene& scene) : scene_(scene), attachments_(scene.hierarchy().size()) {
  for (MediumId id = 0; id < scene.media().size(); ++id) {
    for (const Pole& pole : poles_of(scene.material(id))) {
      poles_[id].push_back(pole_kinds_++);
      kinds_.push_back({pole.inductance, pole.resistance, pole.elastance});
    }
  }
}

void Loads::add(const Gap& gap, BranchKind kind) {
  if (kind.emf && emf_factor_ != 1)
    kind.emf = [emf = kind.emf, factor = emf_factor_](double time) { return factor * emf(time); };
  if (gap.is_joined) return join(gap, kind);
  for (const Gap::Edge& edge : gap.edges) {
    const double volume = scene_.hierarchy()[edge.grid].edge_volume(gap.direction, edge.site);
    attachments_[edge.grid].push_back(
        {gap.direction, edge.site, static_cast<int>(kinds_.size()), gap.weight(edge) / volume});
  }
  kinds_.push_back(kind);
}

void Loads::join(const Gap& gap, const BranchKind& kind) {
  auto load =
      std::ranges::find_if(joined_, [&](const JoinedLoad& other) { return other.gap.coincides_with(gap); });
  if (load == joined_.end()) {
    load = joined_.insert(load, {gap, {}});
    for (const Gap::Edge& edge : gap.edges)
      attachments_[edge.grid].push_back({gap.direction, edge.site, joined_kind});
  }
  load->kinds.push_back(kind);
}

void Loads::terminate(int number, Termination termination) {
  for (const auto& [grid, component, site] : termination.edges)
    attachments_[grid].push_back({component, site, joined_kind});
  terminations_.emplace(number, std::move(termination));
}

void Loads::drive(int termination, std::size_t mode, const std::function<double(double)>& emf) {
  terminations_.at(termination).modes[mode].emf = [emf, factor = emf_factor_](double time) {
    return factor * emf(time);
  };
}

bool Loads::has_poles_near(int grid_index, const IndexBox& sites) const {
  if (poles_.empty()) return false;
  const Grid& grid = scene_.hierarchy()[grid_index];
  return std::ranges::any_of(grid.lattice.periodic_shifts(), [&](const Index3& shift) {
    const IndexBox cells = sites.grown(1, 0).shifted(shift) & grid.cells();
    return !cells.empty() && std::ranges::any_of(scene_.bodies_near(grid, cells), [&](int body) {
      return poles_.contains(scene_.bodies()[body].medium);
    });
  });
}

bool Loads::may_load(int grid, const IndexBox& sites) const {
  return has_poles_near(grid, sites) || std::ranges::any_of(attachments_[grid], [&](const Attachment& part) {
           return sites.contains(part.site);
         });
}

void Loads::for_each(const MaterialMap& map, int grid, int c, const IndexBox& sites,
                     const Visitor& visit) const {
  if (has_poles_near(grid, sites)) {
    sites.for_each([&](const Index3& site) {
      for (const auto& [material, kinds] : poles_) {
        const double share = map.edge_mean(c, site, [&, id = material](const Index3& cell) {
          const auto& parts = map.cells()[cell].dispersive;
          const auto part = std::ranges::find(parts, id, &std::pair<MediumId, double>::first);
          return part == parts.end() ? 0 : part->second;
        });
        if (share == 0 || map.metal()(c, site)) continue;
        const EdgeCut cut = map.cut_edge(c, site);
        for (const int kind : kinds) visit(site, kind, cut.is_pec() ? share : share / cut.length);
      }
    });
  }
  for (const Attachment& part : attachments_[grid]) {
    if (part.component == c && sites.contains(part.site)) visit(part.site, part.kind, part.density);
  }
}

}  // namespace yeenest
