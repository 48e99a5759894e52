#include "src/materials/scene/scene.hpp"

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"
#include "src/case/wrapped_objects.hpp"
#include "src/geometry/placed_shape.hpp"
#include "src/materials/scene/poles.hpp"
#include "src/materials/scene/random.hpp"

namespace yeenest {
namespace {

/// A plane port's box is flat along its normal, and spans the grid along its direction.
std::vector<Feed> feeds_of(const Case& model, const Grid& root) {
  std::vector<Feed> feeds;
  const auto add = [&](const auto& items) {
    for (const auto& item : items) {
      if (extent(item.box, item.direction) < extent(root.bounds(), item.direction) - root.tolerance)
        feeds.push_back({item.direction, item.box});
    }
  };
  std::vector<Port> ports = model.ports;
  std::erase_if(ports, [](const Port& port) { return has_aperture(port) || port.polarization; });
  add(ports);
  add(model.lumped);
  add(model.currents);
  return feeds;
}

Band resolved_band(const Grid& root) {
  double largest = 0;
  for (const Axis& axis : root.axis) largest = std::max(largest, axis.largest(0, axis.cells()));
  return {c0 / (1000 * largest), c0 / (10 * largest)};
}

}  // namespace

bool Scene::is_conductor(const Medium& medium) {
  return std::ranges::min(medium.conductivity) > conductor_threshold;
}

Scene::Scene(const Case& model, Hierarchy hierarchy, const std::optional<Band>& band)
    : is_conformal_(metal_meshing(model) == MetalMeshing::conformal) {
  auto parts = std::make_shared<Parts>(Parts{std::move(hierarchy)});
  const Medium vacuum{all(1), all(0), all(1)};
  parts->media = {Medium{}, Medium{}, vacuum, vacuum};
  parts->materials.resize(parts->media.size());
  std::map<std::string, MediumId> ids{{"pmc", pmc_medium}, {"vacuum", vacuum_medium}, {"pec", pec_medium}};
  for (const auto& [name, material] : model.materials) {
    const auto id = ids[name] = static_cast<MediumId>(parts->media.size());
    Medium medium{material.permittivity, material.conductivity};
    for (const int a : axes) medium.inverse_permeability[a] = 1 / material.permeability[a];
    if (!poles_of(material).empty()) medium.dispersive = {{id, 1}};
    parts->media.push_back(medium);
    parts->materials.push_back(material);
  }
  ShapePlacer place;
  std::vector<Box> bounds;
  const auto add_body = [&](const Object& object) -> Body& {
    auto [shape, solid] = place(object.shape, object.rotation);
    const MediumId id = ids.at(object.material);
    Body& body = parts->bodies.emplace_back(object, std::move(shape), std::move(solid), id,
                                            id == pec_medium || is_conductor(parts->media[id]));
    bounds.push_back(body.bounds);
    return body;
  };
  const std::vector<Wrapping::Image> images = wrapping_of(model).images;
  parts->images.reserve(images.size());  // since bodies point to them
  auto image = images.begin();
  for (std::size_t index = 0; index < model.objects.size(); ++index) {
    add_body(model.objects[index]);
    for (; image != images.end() && image->object == index; ++image) {
      Object& copy = parts->images.emplace_back(model.objects[index]);
      copy.offset = copy.offset + image->shift;
      add_body(copy).is_image = true;
    }
  }
  parts->index = BoxIndex(bounds);
  bounds.clear();
  for (int index = 0; index < std::ssize(parts->bodies); ++index) {
    if (parts->bodies[index].is_metal) continue;
    parts->cutters.push_back(index);
    bounds.push_back(parts->bodies[index].bounds);
  }
  parts->cutter_index = BoxIndex(bounds);
  parts->band = band ? *band : resolved_band(parts->hierarchy.root());
  parts->has_films = std::ranges::any_of(parts->bodies, [&](const Body& body) {
    return parts->materials[body.medium].sheet_resistance.has_value();
  });
  parts->feeds = feeds_of(model, parts->hierarchy.root());
  bounds.clear();
  for (const Feed& feed : parts->feeds) bounds.push_back(feed.box);
  parts->feed_index = BoxIndex(bounds);
  parts->apertures = find_apertures(model, parts->hierarchy, parts->bodies);
  parts_ = std::move(parts);
}

std::vector<const Feed*> Scene::feeds_near(const Box& box) const {
  std::vector<const Feed*> found;
  for (const int index : parts_->feed_index.overlapping(box)) found.push_back(&parts_->feeds[index]);
  return found;
}

Scene Scene::as_staircase() const {
  Scene plain = *this;
  plain.is_conformal_ = false;
  plain.cut_cache_.reset();
  return plain;
}

Scene Scene::without(int body) const {
  Scene reduced = *this;
  reduced.omitted_ = body;
  reduced.cut_cache_.reset();
  return reduced;
}

std::vector<int> Scene::bodies_near(const Box& box) const {
  std::vector<int> found = parts_->index.overlapping(box);
  std::erase(found, omitted_);
  return found;
}

std::vector<int> Scene::cutters_near(const Box& box) const {
  std::vector<int> found = parts_->cutter_index.overlapping(box);
  for (int& place : found) place = parts_->cutters[place];
  std::erase(found, omitted_);
  return found;
}

bool Scene::any_body_near(const Box& box, const std::function<bool(const Body&)>& test) const {
  return parts_->index.any_overlapping(box,
                                       [&](int index) { return index != omitted_ && test(bodies()[index]); });
}

Medium Scene::medium_at(MediumId id, int grid, const Index3& cell) const {
  Medium medium = media()[id];
  const std::optional<RandomMaterial>& random = material(id).random;
  if (!random) return medium;
  RandomDraws draws(random->seed, grid, cell);
  const auto draw = [&](const std::array<double, 2>& range) {
    return all(std::lerp(range[0], range[1], draws.next()));
  };
  if (random->permittivity) medium.permittivity = draw(*random->permittivity);
  if (random->conductivity) medium.conductivity = draw(*random->conductivity);
  return medium;
}

std::array<double, 2> Scene::fastest(MediumId medium) const {
  const std::optional<RandomMaterial>& random = material(medium).random;
  return {random && random->permittivity ? std::ranges::min(*random->permittivity)
                                         : std::ranges::min(media()[medium].permittivity),
          1 / std::ranges::max(media()[medium].inverse_permeability)};
}

std::vector<int> Scene::bodies_near(const Grid& grid, const IndexBox& cells) const {
  return bodies_near(grown(grid.bounds_of(cells), grid.tolerance));
}

}  // namespace yeenest
