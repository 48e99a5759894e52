#include "src/scheme/stepper.hpp"

#include <cfenv>

#include "decomposition/invariant.hpp"
#include "src/materials/conformal/metal_form.hpp"
#include "src/scheme/energy/absorber_flux.hpp"
#include "src/scheme/energy/block_energy.hpp"
#include "src/scheme/kernel/field_state.hpp"
#include "src/scheme/kernel/flush_denormals.hpp"
#include "src/scheme/lossy_metal.hpp"

namespace yeenest {

Stepper::Stepper(Domain& domain, const Loads& loads, const UpdateSettings& settings, bool audit)
    : domain_(domain),
      time_step_(settings.time_step),
      halo_(domain),
      interface_(domain, loads, settings.time_step),
      loaded_edges_(domain, loads, settings.time_step),
      flows_(audit ? domain.hierarchy().size() - 1 : 0) {
  for (std::size_t block = 0; block < domain.blocks().size(); ++block)
    yee_blocks_.emplace_back(domain, block, settings);
  if (audit) before_.emplace(domain.fields().precision(), domain.fields().size());
  domain.forget_pinned_blocks();
  if (has_lossy_metal(domain.scene())) add(std::make_unique<LossyMetal>(domain, yee_blocks_, audit));
}

void Stepper::add(std::unique_ptr<Subsystem> subsystem) {
  ensure(!has_started_, "a subsystem is added before the first step");
  subsystems_.push_back(std::move(subsystem));
}

void Stepper::take_step(const PlaceInBatch& place) {
  // E is at n, and H at n - 1/2.
  apply_magnetic_sources();
  update_fields(place);

  // H is at n + 1/2. E is at n + 1, but for sources, delegated edges and ghosts.
  apply_electric_sources();
  solve_circuits();

  // Each rank's own E is at n + 1, but on the interfaces.
  send_to_neighbours();
  solve_interfaces();
  fill_ghosts();
  write_interfaces(place);

  // E is at n + 1 everywhere.
  ++step_;
}

void Stepper::apply_magnetic_sources() {
  timers_.enter(Phase::subsystems);
  for (const auto& subsystem : subsystems_) subsystem->before_update(step_);
}

/// Faraday's law, then Ampere's, with the CPML. A private block has its interface edges written just before
/// and read just after, so that each of many small subgrids is fetched from memory once a step, and not three
/// times.
void Stepper::update_fields(const PlaceInBatch& place) {
  for (std::size_t block = 0; block < yee_blocks_.size(); ++block) {
    if (is_private(block) && !place.is_first()) {
      timers_.enter(Phase::interface);
      interface_.write_edges(block);
    }
    timers_.enter(Phase::update);
    yee_blocks_[block].begin_step(place);
    yee_blocks_[block].finish_step(place);
    if (place.is_last()) yee_blocks_[block].close_batch();
    if (is_private(block)) {
      timers_.enter(Phase::interface);
      interface_.read_edges(block);
    }
  }
}

void Stepper::apply_electric_sources() {
  timers_.enter(Phase::subsystems);
  for (const auto& subsystem : subsystems_) subsystem->after_update(step_);
}

/// Poles, ports and lumped parts.
void Stepper::solve_circuits() {
  timers_.enter(Phase::subsystems);
  loaded_edges_.solve(step_);
}

/// The right-hand sides of the interfaces, and E for the ghosts.
void Stepper::send_to_neighbours() {
  timers_.enter(Phase::interface);
  for (std::size_t block = 0; block < yee_blocks_.size(); ++block) {
    if (!is_private(block)) interface_.read_edges(block);
  }
  interface_.post_sums();
  timers_.enter(Phase::halo);
  halo_.post();
}

/// While the messages travel, rows that do not need them take the next step.
bool Stepper::update_some() {
  timers_.enter(Phase::update);
  const bool has_worked = std::ranges::any_of(yee_blocks_, &YeeBlock::update_some);
  timers_.enter(Phase::waiting);
  return has_worked;
}

void Stepper::solve_interfaces() {
  timers_.enter(Phase::waiting);
  interface_.wait_sums([this] { return update_some(); });
  halo_.wait([this] { return update_some(); });
  timers_.enter(Phase::interface);
  interface_.solve_and_post(step_);
}

void Stepper::fill_ghosts() {
  timers_.enter(Phase::halo);
  halo_.unpack();
}

/// After the ghosts, whose interface edges held right-hand sides when they were sent.
void Stepper::write_interfaces(const PlaceInBatch& place) {
  timers_.enter(Phase::waiting);
  interface_.wait_solution([this] { return update_some(); });
  timers_.enter(Phase::interface);
  for (std::size_t block = 0; block < yee_blocks_.size(); ++block) {
    if (!is_private(block) || place.is_last()) interface_.write_edges(block);
  }
}

void Stepper::advance(std::int64_t steps, const std::function<void()>& after_step) {
  const FlushDenormals flush;
  has_started_ = true;
  for (const std::int64_t last = step_ + steps; step_ < last;) {
    // The audit compares whole fields across each step, so no row may run ahead.
    const auto batch =
        static_cast<int>(std::min<std::int64_t>(last - step_, before_ ? 1 : Schedule::longest_batch));
    if (before_) {
      timers_.enter(Phase::energy);
      before_->copy_from(domain_.fields());
    }
    std::feclearexcept(FE_OVERFLOW);
    for (int index = 0; index < batch; ++index) {
      take_step({index, batch});
      timers_.enter(Phase::monitors);
      after_step();
    }
    // A field cannot stop being finite without an overflow, which the processor notes for free.
    if (!blowup_ && std::fetestexcept(FE_OVERFLOW) != 0) blowup_ = find_blowup(domain_, step_);
    if (before_) audit_step();
  }
  timers_.pause();
}

void Stepper::audit_step() {
  timers_.enter(Phase::energy);
  for (const YeeBlock& yee_block : yee_blocks_) add_dissipated(yee_block, domain_, *before_, flows_);
  add_absorbed(domain_, *before_, time_step_, flows_);
  for (const auto& subsystem : subsystems_) subsystem->add_flows(flows_, step_ - 1, *before_);
  loaded_edges_.add_flows(flows_);
  interface_.add_flows(flows_, *before_);
}

std::vector<double> Stepper::energy_balance() {
  const FlushDenormals flush;
  timers_.enter(Phase::energy);
  EnergyBalance balance = flows_;
  for (const YeeBlock& yee_block : yee_blocks_) add_stored(yee_block, domain_, balance);
  for (const auto& subsystem : subsystems_) subsystem->add_stored(balance);
  loaded_edges_.add_stored(balance);
  interface_.add_stored(balance);
  timers_.enter(Phase::waiting);
  domain_.ranks().sum(balance.sums());
  timers_.pause();
  std::vector<double> values(balance.sums().size());
  std::ranges::transform(balance.sums(), values.begin(), &ExactSum::value);
  return values;
}

void Stepper::archive(Archive& archive, bool with_fields) {
  std::vector<double> step{static_cast<double>(step_)};
  archive.shared("step", step);
  step_ = static_cast<std::int64_t>(step.at(0));
  if (!with_fields) return;
  archive_fields(archive, domain_, yee_blocks_);
  interface_.archive(archive);
  for (const auto& subsystem : subsystems_) subsystem->archive(archive);
  loaded_edges_.archive(archive);

  // The running totals are kept unrounded, and one rank takes them up again.
  EnergyBalance totals = flows_;
  domain_.ranks().sum(totals.sums());
  std::vector<int> words;
  for (const ExactSum& sum : totals.sums()) sum.pack(words);
  std::vector<double> stored(words.begin(), words.end());
  archive.shared("books", stored);  // its name in checkpoints of format 1
  if (!archive.is_restoring() || !domain_.ranks().is_root()) return;
  words.assign(stored.begin(), stored.end());
  std::span<const int> rest(words);
  for (ExactSum& sum : flows_.sums()) sum.add_packed(rest);
}

}  // namespace yeenest
