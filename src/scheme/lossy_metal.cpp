#include "src/scheme/lossy_metal.hpp"

#include "src/materials/conformal/metal_form.hpp"
#include "src/materials/material_map.hpp"

namespace yeenest {

LossyMetal::LossyMetal(Domain& domain, const std::vector<YeeBlock>& yee_blocks, FittedLadders& fitted,
                       bool audit)
    : domain_(domain),
      time_step_(yee_blocks.front().time_step()),
      poles_(ladder_poles(domain.scene().band())) {
  for (const double pole : poles_) rates_.push_back(pole * time_step_ / (1 + pole * time_step_ / 2));
  KnownLadders ladders{fitted, {}};
  for (const YeeBlock& yee_block : yee_blocks) {
    const Block& block = yee_block.block();
    for (const IndexBox& slab : block.stored.slabs(block.axis(2))) add_faces(yee_block, slab, ladders);
  }
  faces_.shrink_to_fit();
  records_.shrink_to_fit();
  currents_.resize(faces_.size() * poles_.size());
  if (audit) earlier_currents_ = currents_;
}

/// A block computes H in its low ghosts itself, so it has their ladders too. In the absorber, whose curl is
/// stretched, metal has no loss.
void LossyMetal::add_faces(const YeeBlock& yee_block, const IndexBox& slab, KnownLadders& ladders) {
  const Block& block = yee_block.block();
  const Grid& grid = domain_.hierarchy()[block.grid];
  std::vector<std::pair<std::size_t, LossyFace>> parts;
  CutMap(domain_.scene(), block.grid, slab).for_each_lossy_face([&](const LossyFace& face) {
    const int c = face.component;
    if (block.held(Field::magnetic, c).contains(face.site) &&
        domain_.hierarchy().interior(block.grid).faces(c).contains(grid.lattice.wrapped(face.site)) &&
        yee_block.curl_factor(Field::magnetic, c, face.site) > 0)
      parts.emplace_back(block.offset(Field::magnetic, c, face.site), face);
  });
  if (parts.empty()) return;
  std::ranges::stable_sort(parts, {}, [](const auto& part) { return part.first; });
  const MaterialMap map(domain_.scene(), block.grid, slab);
  for (auto first = parts.begin(), end = first; first != parts.end(); first = end) {
    end = std::find_if(first, parts.end(), [&](const auto& part) { return part.first != first->first; });
    // Between several metals a face takes the ladder of the one that loses most, with the loss of all.
    const auto loss_of = [&](const auto& part) {
      return part.second.area * ladders_[ladder_of(block.grid, part.second, ladders)].resistance;
    };
    LossyFace face = std::ranges::max_element(first, end, {}, loss_of)->second;
    const std::uint32_t ladder = ladder_of(block.grid, face, ladders);
    double loss = 0;
    for (auto part = first; part != end; ++part) loss += loss_of(*part);
    if (loss == 0) continue;
    // The stored H is a mean over the dual volume, with zero in the part that does not count. The surface of
    // a solid is in the other part already, but that of a sheet or wire is not.
    const double live = map.live_share(Field::magnetic, face.component, face.site);
    face.area = loss / ladders_[ladder].resistance / (face.skin == Skin::solid ? live * live : live);
    add_face(yee_block, face, ladder);
  }
}

std::uint32_t LossyMetal::ladder_of(int grid, const LossyFace& face, KnownLadders& ladders) {
  const Scene& scene = domain_.scene();
  const Body& body = scene.bodies()[face.body];
  const MetalForm form = form_of(scene, grid, body);
  const LadderKey key{body.medium, face.skin, form.thickness + form.radius};
  const auto [known, is_new] = ladders.places.try_emplace(key, ladders_.size());
  if (!is_new) return known->second;
  if (!ladders.fitted.contains(key)) {
    ladders.fitted[key] = fit_ladder(scene.band(), [&](double frequency) {
      return surface_impedance(scene, grid, body, face.skin, frequency);
    });
  }
  SteppedLadder& stepped = ladders_.emplace_back();
  stepped.ladder = ladders.fitted[key];
  stepped.resistance = stepped.ladder.resistance;
  for (std::size_t k = 0; k < poles_.size(); ++k)
    stepped.resistance +=
        stepped.rungs.emplace_back(stepped.ladder.rungs[k] / (1 + poles_[k] * time_step_ / 2));
  return known->second;
}

void LossyMetal::add_face(const YeeBlock& yee_block, const LossyFace& face, std::uint32_t ladder) {
  const Block& block = yee_block.block();
  const Grid& grid = domain_.hierarchy()[block.grid];
  const int c = face.component;
  const double curl_factor = yee_block.curl_factor(Field::magnetic, c, face.site);
  Face& added =
      faces_.emplace_back(Face{.magnetic = block.offset(Field::magnetic, c, face.site), .ladder = ladder});
  for (const int i : {0, 1}) {
    const int a = across(c)[i];
    added.electric[i] = block.offset(Field::electric, third_axis(c, a), face.site);
    added.stride[i] = block.stride(a);
    added.gain[i] = -handedness(c, a) * curl_factor / 2 / grid.axis[a].size(face.site[a]);
    domain_.pin(added.electric[i]);
    domain_.pin(added.electric[i] + added.stride[i]);
  }
  added.damping = curl_factor * face.area / grid.face_volume(c, face.site);
  added.inverse = 1 / (1 + added.damping * ladders_[ladder].resistance / 2);
  records_.push_back({{block.grid, c, grid.lattice.has_lag() ? face.site : grid.lattice.wrapped(face.site)},
                      block.owned.contains(face.site),
                      grid.lattice.saved_sites(block.cells).contains(face.site),
                      face.area});
}

template <class Real>
void LossyMetal::step_faces(Real* fields) {
  const std::size_t count = poles_.size();
  double* currents = currents_.data();
  for (const Face& face : faces_) {
    const SteppedLadder& ladder = ladders_[face.ladder];
    double history = 0;
    for (std::size_t k = 0; k < count; ++k) history += ladder.rungs[k] * currents[k];
    double mean = fields[face.magnetic] + face.damping * history / 2;
    for (const int i : {0, 1})
      mean += face.gain[i] * (double{fields[face.electric[i] + face.stride[i]]} - fields[face.electric[i]]);
    mean *= face.inverse;
    fields[face.magnetic] =
        static_cast<Real>(fields[face.magnetic] - face.damping * (ladder.resistance * mean - history));
    for (std::size_t k = 0; k < count; ++k) currents[k] += rates_[k] * (mean - currents[k]);
    currents += count;
  }
}

void LossyMetal::before_update(std::int64_t /*step*/) {
  if (!earlier_currents_.empty()) earlier_currents_ = currents_;
  domain_.fields().visit([this](auto* fields) { step_faces(fields); });
}

void LossyMetal::add_stored(EnergyBalance& balance) const {
  for (std::size_t f = 0; f < faces_.size(); ++f) {
    if (!records_[f].is_owned) continue;
    double energy = 0;
    for (std::size_t k = 0; k < poles_.size(); ++k)
      energy += ladders_[faces_[f].ladder].ladder.rungs[k] / poles_[k] *
                std::pow(currents_[f * poles_.size() + k], 2) / 2;
    balance[EnergyBalance::stored].add(records_[f].area * energy);
  }
}

void LossyMetal::add_flows(EnergyBalance& balance, std::int64_t /*step*/, const RealArray& before) const {
  for (std::size_t f = 0; f < faces_.size(); ++f) {
    if (!records_[f].is_owned) continue;
    const Ladder& ladder = ladders_[faces_[f].ladder].ladder;
    const double mean = (before[faces_[f].magnetic] + domain_.fields()[faces_[f].magnetic]) / 2;
    double power = ladder.resistance * mean * mean;
    for (std::size_t k = 0; k < poles_.size(); ++k) {
      const std::size_t at = f * poles_.size() + k;
      power += ladder.rungs[k] * std::pow(mean - (earlier_currents_[at] + currents_[at]) / 2, 2);
    }
    balance[EnergyBalance::dissipated].add(records_[f].area * power * time_step_);
  }
}

void LossyMetal::archive(Archive& archive) {
  std::vector<SiteKey> keys;
  std::vector<std::size_t> places;
  for (std::size_t f = 0; f < faces_.size(); ++f) {
    if (!records_[f].is_saved && !archive.is_restoring()) continue;
    keys.push_back(records_[f].key);
    places.push_back(f * poles_.size());
  }
  archive.keyed("lossy_metal", keys, poles_.size(),
                [this, places = std::move(places)](std::size_t row, std::size_t column) -> double& {
                  return currents_[places[row] + column];
                });
}

}  // namespace yeenest
