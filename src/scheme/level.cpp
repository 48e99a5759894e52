#include "src/scheme/level.hpp"

#include "src/scheme/energy/absorber_flux.hpp"
#include "src/scheme/energy/block_energy.hpp"
#include "src/scheme/kernel/deep_halo.hpp"

namespace yeenest {

void Level::take_step(std::int64_t step, const PlaceInBatch& place, bool ends_batch) {
  if (step % steps_per_root_step_ == 0) call_watchers(0);

  // E is at n, and H at n - 1/2.
  for (Level* copy : copies_) {
    if (context_.audit) copy->remember_fields();
    copy->apply_magnetic_sources(step);
    copy->update_early_rows(place);
    copy->apply_electric_sources(step, true);
  }

  // The edges of links have their right-hand sides, which is all that the children need.
  step_children(step, ends_batch);
  for (Level* copy : copies_) {
    copy->update_other_rows(place);

    // H is at n + 1/2. E is at n + 1, but for the other sources, delegated edges and ghosts.
    copy->apply_electric_sources(step, false);
    copy->solve_circuits(step);

    // Each rank's own E is at n + 1, but on the interfaces.
    copy->send_to_neighbours();
  }
  for (Level* copy : copies_) copy->wait_for_neighbours();
  turn_sums();
  for (Level* copy : copies_) {
    copy->solve_interfaces(step);
    copy->fill_ghosts();
  }
  for (Level* copy : copies_) copy->wait_for_solutions();
  turn_solutions_and_ghosts();
  for (Level* copy : copies_) {
    copy->write_interfaces(ends_batch || context_.audit);

    // E is at n + 1 in all pinned rows, and at the end of a batch everywhere.
    if (place.is_last()) copy->close_batch();
    if (place.is_last() && deep_halo_) copy->refill_deep_ghosts();
    if (context_.audit) copy->audit_step(step);
  }
  call_watchers(step % steps_per_root_step_ + 1);
}

void Level::remember_fields() {
  timers_.enter(Phase::energy);
  for (const YeeBlock& yee_block : yee_blocks_)
    context_.audit->before.copy_from(context_.domain.fields(), yee_block.block().origin,
                                     yee_block.block().size());
  loaded_edges_->remember();
}

void Level::apply_magnetic_sources(std::int64_t step) {
  for (const auto& subsystem : subsystems_) {
    timers_.enter(Phase::subsystems);
    subsystem->before_update(step);
  }
}

/// Faraday's law, then Ampere's, with the CPML. Unless the level defers, all pinned rows count as early.
void Level::update_early_rows(const PlaceInBatch& place) {
  timers_.enter(Phase::update);
  for (YeeBlock& yee_block : yee_blocks_) {
    if (is_private(yee_block)) continue;
    yee_block.begin_step(place);
    if (!defers_) yee_block.finish_step(place);
  }
  first_with_backlog_ = 0;
}

void Level::apply_electric_sources(std::int64_t step, bool early) {
  for (const auto& subsystem : subsystems_) {
    if (subsystem->acts_early() != early) continue;
    timers_.enter(Phase::subsystems);
    subsystem->after_update(step);
  }
}

/// A rank that has none of a child's cells only sends its sums, and asks for the solution.
void Level::step_children(std::int64_t step, bool ends_batch) {
  const auto for_each_link = [this](std::size_t child, Phase phase, const auto& act) {
    timers_.enter(phase);
    for (Level* copy : copies_) act(*copy->children_[child]->link_);
  };
  for (std::size_t child = 0; child < children_.size(); ++child) {
    for_each_link(child, Phase::interface, [](Link& link) {
      link.parent_side().read_all_edges();
      link.parent_side().post_sums();
    });
  }
  for (const auto [index, substep] : turns_) {
    Level& child = *children_[index];
    const int substeps = child.link_->substeps();
    if (substep == 0) {
      for_each_link(index, Phase::waiting, [this](Link& link) { link.parent_side().wait_sums(spare_work_); });
      for_each_link(index, Phase::interface, [step](Link& link) { link.send_down(step); });
    }
    if (!child.blocks_.empty())
      child.take_step(step * substeps + substep, {}, ends_batch && substep + 1 == substeps);
    if (substep + 1 == substeps) for_each_link(index, Phase::interface, [](Link& link) { link.return_up(); });
  }
}

/// A private block has its interface edges written just before and read just after, so that a subgrid
/// is fetched from memory once a step, and not three times.
void Level::update_other_rows(const PlaceInBatch& place) {
  for (YeeBlock& yee_block : yee_blocks_) {
    if (!is_private(yee_block)) {
      timers_.enter(Phase::update);
      if (defers_) yee_block.finish_step(place);
      continue;
    }
    yee_block.step_in_slabs(
        place,
        [&](const Offsets& stretch) {
          timers_.enter(Phase::interface);
          for (Interface* interface : interfaces_) {
            if (has_unwritten_edges_) interface->write_edges(yee_block.index(), stretch);
          }
          timers_.enter(Phase::update);
        },
        [&](const Offsets& stretch) {
          timers_.enter(Phase::interface);
          for (Interface* interface : interfaces_) interface->read_edges(yee_block.index(), stretch);
        });
  }
  first_with_backlog_ = 0;
}

/// Poles, ports and lumped parts.
void Level::solve_circuits(std::int64_t step) {
  timers_.enter(Phase::subsystems);
  loaded_edges_->solve(step);
}

/// The right-hand sides of the interfaces, and E for the ghosts.
void Level::send_to_neighbours() {
  timers_.enter(Phase::interface);
  for (Interface* interface : interfaces_) {
    for (const YeeBlock& yee_block : yee_blocks_) {
      if (!is_private(yee_block)) interface->read_edges(yee_block.index());
    }
    interface->post_sums();
  }
  timers_.enter(Phase::halo);
  halo_.post();
}

void Level::wait_for_neighbours() {
  timers_.enter(Phase::waiting);
  for (Interface* interface : interfaces_) interface->wait_sums(spare_work_);
  halo_.wait(spare_work_);
}

/// A link's parent side sums only its own edges, which lie across no wall.
void Level::turn_sums() {
  if (copies_.size() == 1) return;
  timers_.enter(Phase::interface);
  for (std::size_t i = 0; i < interfaces_.size(); ++i)
    interfaces_[i]->turn_sums(*copies_.back()->interfaces_[i]);
}

void Level::solve_interfaces(std::int64_t step) {
  timers_.enter(Phase::interface);
  unlinked_.begin_solve(step);
  unlinked_.finish_solve_and_post();
  if (link_) link_->solve_child_side(step);
}

void Level::fill_ghosts() {
  timers_.enter(Phase::halo);
  halo_.unpack();
}

void Level::wait_for_solutions() {
  timers_.enter(Phase::waiting);
  for (Interface* interface : interfaces_) interface->wait_solution(spare_work_);
  for (const auto& child : children_) child->link_->parent_side().wait_solution(spare_work_);
}

void Level::turn_solutions_and_ghosts() {
  if (copies_.size() == 1) return;
  Level& quadrature = *copies_.back();
  timers_.enter(Phase::halo);
  halo_.turn_ghosts(quadrature.halo_);
  for (std::size_t i = 0; i < interfaces_.size(); ++i)
    interfaces_[i]->turn_solution(*quadrature.interfaces_[i]);
  for (std::size_t i = 0; i < children_.size(); ++i)
    children_[i]->link_->parent_side().turn_solution(quadrature.children_[i]->link_->parent_side());
}

/// After the ghosts, whose interface edges held right-hand sides when they were sent.
void Level::write_interfaces(bool ends_batch) {
  has_unwritten_edges_ = !ends_batch;
  timers_.enter(Phase::interface);
  for (const YeeBlock& yee_block : yee_blocks_) {
    if (is_private(yee_block) && !ends_batch) continue;
    for (Interface* interface : interfaces_) interface->write_edges(yee_block.index());
  }
  for (const auto& child : children_) child->link_->parent_side().write_all_edges();
}

void Level::close_batch() {
  timers_.enter(Phase::update);
  for (YeeBlock& yee_block : yee_blocks_) yee_block.close_batch();
}

void Level::refill_deep_ghosts() {
  timers_.enter(Phase::halo);
  deep_halo_->post();
  timers_.enter(Phase::waiting);
  deep_halo_->wait();
  timers_.enter(Phase::halo);
  deep_halo_->unpack_pinned_rows();
}

void Level::complete_ghosts() {
  timers_.enter(Phase::halo);
  if (deep_halo_) deep_halo_->unpack_all_rows();
}

void Level::audit_step(std::int64_t step) {
  complete_ghosts();
  timers_.enter(Phase::energy);
  auto& [flows, before] = *context_.audit;
  for (const YeeBlock& yee_block : yee_blocks_) add_dissipated(yee_block, context_.domain, before, flows);
  if (parent_ == nullptr) add_absorbed(context_.domain, before, time_step_, flows);
  for (const auto& subsystem : subsystems_) subsystem->add_flows(flows, step, before);
  loaded_edges_->add_flows(flows);
  for (const Interface* interface : interfaces_) interface->add_flows(flows, before);
  for (const auto& child : children_) {
    child->link_->parent_side().add_flows(flows, before);
    child->link_->add_flows(flows);
  }
}

void Level::call_watchers(std::int64_t steps_taken) {
  for (auto [watcher, end] = watchers_.equal_range(steps_taken); watcher != end; ++watcher) {
    timers_.enter(Phase::monitors);
    watcher->second();
  }
}

/// While a message is on its way, rows that do not need it go on: first this level's, and then those of the
/// levels above.
bool Level::update_some() {
  for (Level* level = this; level != nullptr; level = level->parent_) {
    for (std::size_t& next = level->first_with_backlog_; next < level->yee_blocks_.size(); ++next) {
      timers_.enter(Phase::update);
      const bool has_worked = level->yee_blocks_[next].update_some();
      if (!has_worked) continue;
      timers_.enter(Phase::waiting);
      return true;
    }
  }
  timers_.enter(Phase::waiting);
  return false;
}

}  // namespace yeenest
