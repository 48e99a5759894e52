// The set-up of a Level, and what it keeps.

#include "src/scheme/energy/block_energy.hpp"
#include "src/scheme/kernel/deep_halo.hpp"
#include "src/scheme/level.hpp"

namespace yeenest {
namespace {

std::vector<std::size_t> blocks_of(const Domain& domain, const LevelLayout& layout, bool is_root) {
  std::vector<std::size_t> blocks;
  for (const std::vector<int>& grids : {is_root ? std::vector{0} : layout.linked, layout.unlinked}) {
    for (const int grid : grids) {
      if (const Block* block = domain.block_of(grid)) blocks.push_back(domain.index_of(*block));
    }
  }
  std::ranges::sort(blocks);
  return blocks;
}

}  // namespace

Level::Level(Context& context, const Loads& loads, const LevelLayout& layout, Level* parent)
    : context_(context),
      timers_(context.timers),
      parent_(parent),
      steps_per_root_step_(parent == nullptr ? 1 : parent->steps_per_root_step_ * layout.substeps),
      time_step_(context.root_settings.time_step / static_cast<double>(steps_per_root_step_)),
      defers_(!layout.children.empty() && layout.is_shared && context.domain.ranks().size() > 1),
      blocks_(blocks_of(context.domain, layout, parent == nullptr)),
      halo_(context.domain, blocks_),
      link_(parent == nullptr ? nullptr
                              : std::make_unique<Link>(context.domain, loads,
                                                       InterfaceScope{layout.linked, layout.is_shared},
                                                       layout.substeps, parent->time_step_, time_step_)),
      unlinked_(context.domain, loads, {layout.unlinked, layout.is_shared}, time_step_),
      interfaces_{&unlinked_},
      turns_(turns_of(layout.children)),
      spare_work_([this] { return update_some(); }) {
  if (link_) interfaces_.push_back(&link_->child_side());
  for (const LevelLayout& child : layout.children)
    children_.push_back(std::make_unique<Level>(context, loads, child, this));

  // The edges of all interfaces have been delegated by now.
  loaded_edges_.emplace(context.domain, blocks_, loads, context.root_settings.absorber, time_step_);
  UpdateSettings settings = context.root_settings;
  settings.time_step = time_step_;
  for (const std::size_t block : blocks_)
    yee_blocks_.emplace_back(context.domain, block, settings, defers_, loaded_edges_->row_loads(block));
}

Level::~Level() = default;

void Level::connect_deep_ghosts() {
  deep_halo_ = std::make_unique<DeepHalo>(context_.domain, yee_blocks_.front(),
                                          context_.root_settings.absorber, halo_);
}

void Level::pair_with(Level& quadrature) {
  copies_.push_back(&quadrature);
  for (std::size_t i = 0; i < children_.size(); ++i) children_[i]->pair_with(*quadrature.children_[i]);
}

void Level::for_each_level(const std::function<void(Level&)>& visit) {
  visit(*this);
  for (const auto& child : children_) child->for_each_level(visit);
}

void Level::add_stored(EnergyBalance& balance) const {
  for (const YeeBlock& yee_block : yee_blocks_) yeenest::add_stored(yee_block, context_.domain, balance);
  for (const auto& subsystem : subsystems_) subsystem->add_stored(balance);
  loaded_edges_->add_stored(balance);
  for (const Interface* interface : interfaces_) interface->add_stored(balance);
  if (!link_) return;
  link_->parent_side().add_stored(balance);
  link_->add_stored(balance);
}

void Level::archive(Archive& archive) {
  unlinked_.unknowns().archive(archive, "interface");
  if (link_) link_->archive(archive);
  for (const auto& subsystem : subsystems_) subsystem->archive(archive);
  loaded_edges_->archive(archive);
}

}  // namespace yeenest
