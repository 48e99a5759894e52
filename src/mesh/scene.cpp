#include "src/mesh/scene.hpp"

#include "src/case/vec3.hpp"

namespace yeenest {

Scene::Scene(const Case& model, Warnings& warnings) : hierarchy_(model, warnings) {
  const Medium vacuum{all(1), all(0), all(1)};
  media_ = {Medium{}, Medium{}, vacuum, vacuum};
  randomness_.resize(media_.size());
  std::map<std::string, MediumId> ids{{"pmc", pmc_medium}, {"vacuum", vacuum_medium}, {"pec", pec_medium}};
  for (const auto& [name, material] : model.materials) {
    ids[name] = static_cast<MediumId>(media_.size());
    const Vec3& mu = material.permeability;
    media_.push_back({material.permittivity, material.conductivity, {1 / mu[0], 1 / mu[1], 1 / mu[2]}});
    randomness_.push_back(material.random);
  }
  std::vector<Box> bounds;
  for (const Object& object : model.objects) {
    bodies_.push_back({object.box, ids.at(object.material)});
    bounds.push_back(bodies_.back().bounds);
  }
  index_ = BoxIndex(bounds);
}

std::array<double, 2> Scene::fastest(MediumId medium) const {
  const std::optional<RandomMaterial>& random = randomness_[medium];
  return {random && random->permittivity ? std::ranges::min(*random->permittivity)
                                         : std::ranges::min(media_[medium].permittivity),
          1 / std::ranges::max(media_[medium].inverse_permeability)};
}

std::vector<int> Scene::bodies_near(const Grid& grid, const IndexBox& cells) const {
  return index_.overlapping(grown(grid.bounds_of(cells), grid.tolerance));
}

}  // namespace yeenest
