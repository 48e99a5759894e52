#include "src/plan/placement.hpp"

#include <map>

#include "src/case/sections/lumped.hpp"
#include "src/ports/wave_lines.hpp"
#include "src/scheme/timers.hpp"

namespace yeenest {
namespace {

/// A joined part is solved by itself, so it can share its edges neither with an interface nor with another.
/// Parts on the very same edges are solved as one.
void join_wide_parts(const Case& model, const Hierarchy& hierarchy, std::vector<Gap>& gaps) {
  std::map<SiteKey, const Gap*> taken;
  for (std::size_t index = 0; index < gaps.size(); ++index) {
    Gap& gap = gaps[index];
    const auto key_of = [&](const Gap::Edge& edge) { return SiteKey{edge.grid, gap.direction, edge.site}; };
    const auto is_free = [&](const Gap::Edge& edge) {
      const auto holder = taken.find(key_of(edge));
      return holder == taken.end() || holder->second->coincides_with(gap);
    };
    gap.is_joined = wants_joining(model, model.lumped[index]) && gap.is_wide() &&
                    !meets_interface(hierarchy, gap) && std::ranges::all_of(gap.edges, is_free);
    if (!gap.is_joined) continue;
    for (const Gap::Edge& edge : gap.edges) taken.emplace(key_of(edge), &gap);
  }
}

}  // namespace

Placement::Placement(const Case& model, const Scene& scene, const Communicator& ranks) {
  const Stopwatch watch;
  lines = std::make_shared<WaveLines>(model, scene, ranks);
  ports = place_ports(model, scene, lines);
  if (!scene.apertures().empty()) mode_seconds = watch.seconds();
  const Hierarchy& hierarchy = scene.hierarchy();
  for (const LumpedPart& part : model.lumped) lumped.push_back(find_gap(scene, part.direction, part.box));
  join_wide_parts(model, hierarchy, lumped);
  for (const PlaneWave& wave : model.plane_waves)
    tfsf_boxes.push_back(huygens_box_of(hierarchy, hierarchy.finest_holding(wave.box), wave.box));
  if (model.far_field)
    far_field_box = huygens_box_of(hierarchy, 0, model.far_field->box.value_or(hierarchy.interior_bounds()));
}

}  // namespace yeenest
