#include "src/scheme/stepper.hpp"

#include <cfenv>

#include "decomposition/invariant.hpp"
#include "src/materials/conformal/metal_form.hpp"
#include "src/scheme/kernel/field_state.hpp"
#include "src/scheme/kernel/flush_denormals.hpp"
#include "src/scheme/lossy_metal.hpp"
#include "src/scheme/magnetic_loss.hpp"
#include "src/scheme/storage/merged_archive.hpp"
#include "src/scheme/storage/prefixed_archive.hpp"

namespace yeenest {

Stepper::Stepper(Domain& domain, const Loads& loads, const UpdateSettings& settings, bool audit)
    : Stepper(domain, loads, settings, audit, nullptr) {}

Stepper::Stepper(Domain& domain, const Loads& loads, const UpdateSettings& settings, bool audit,
                 Timers* timers)
    : flows_(audit ? domain.hierarchy().size() - 1 : 0, settings.substeps->has_links()),
      context_{domain, settings, timers != nullptr ? *timers : own_timers_, {}},
      root_(context_, loads, root_level_layout(domain, *settings.substeps), nullptr),
      levels_(domain.blocks().size()),
      yee_blocks_(domain.blocks().size()) {
  if (audit) context_.audit.emplace(Audit{flows_, {domain.fields().precision(), domain.fields().size()}});
  domain.forget_pinned_blocks();
  const bool is_lossy = has_lossy_metal(domain.scene());
  LossyMetal::FittedLadders ladders;
  root_.for_each_level([&](Level& level) {
    for (YeeBlock& yee_block : level.yee_blocks()) {
      levels_[yee_block.index()] = &level;
      yee_blocks_[yee_block.index()] = &yee_block;
    }
    if (is_lossy && !level.yee_blocks().empty())
      level.add(std::make_unique<LossyMetal>(domain, level.yee_blocks(), ladders, audit));
  });
  if (has_passive_wall(settings.absorber) && !settings.lossless)
    root_.add(std::make_unique<MagneticLoss>(domain, settings.absorber, settings.time_step));
}

void Stepper::add_quadrature(const Loads& loads) {
  const Domain& own = domain();
  quadrature_domain_ = std::make_unique<Domain>(own.scene(), own.partition(), own.ranks(), own.layout());
  quadrature_.reset(new Stepper(*quadrature_domain_, loads, context_.root_settings,
                                context_.audit.has_value(), &own_timers_));
  domain().pair_with(*quadrature_domain_);
  root_.pair_with(quadrature_->root_);
}

void Stepper::clear_fields() {
  domain().fields().clear();
  if (quadrature_) quadrature_->clear_fields();
}

void Stepper::add(std::unique_ptr<Subsystem> subsystem, int grid) {
  ensure(!has_started_, "a subsystem is added before the first step");
  level_of(grid).add(std::move(subsystem));
}

void Stepper::advance(std::int64_t steps, const std::function<void()>& after_step) {
  const FlushDenormals flush;
  const std::optional<DeepGhosts>& deep_ghosts = domain().layout().deep_ghosts;
  if (deep_ghosts && !has_started_) root_.connect_deep_ghosts();
  has_started_ = true;
  // The audit compares whole fields across each step, so no row may run ahead.
  const int longest = context_.audit ? 1 : deep_ghosts ? deep_ghosts->depth : Schedule::longest_batch;
  for (const std::int64_t last = step_ + steps; step_ < last;) {
    const auto batch = static_cast<int>(std::min<std::int64_t>(last - step_, longest));
    std::feclearexcept(FE_OVERFLOW);
    for (int index = 0; index < batch; ++index) {
      root_.take_step(step_, {index, batch}, index + 1 == batch);
      ++step_;
      timers().enter(Phase::monitors);
      after_step();
    }
    // A field cannot stop being finite without an overflow, which the processor notes for free.
    if (!blowup_ && std::fetestexcept(FE_OVERFLOW) != 0) blowup_ = find_blowup(domain(), step_);
  }
  root_.complete_ghosts();
  timers().pause();
}

void Stepper::add_to(EnergyBalance& balance) {
  for (std::size_t entry = 0; entry < balance.size(); ++entry) balance[entry].add(flows_[entry]);
  root_.for_each_level([&](const Level& level) { level.add_stored(balance); });
}

std::vector<double> Stepper::energy_balance() {
  const FlushDenormals flush;
  timers().enter(Phase::energy);
  EnergyBalance balance = flows_;
  root_.for_each_level([&](const Level& level) { level.add_stored(balance); });
  if (quadrature_) quadrature_->add_to(balance);
  timers().enter(Phase::waiting);
  domain().ranks().sum(balance.sums());
  timers().pause();
  std::vector<double> values(balance.sums().size());
  std::ranges::transform(balance.sums(), values.begin(),
                         [&](const ExactSum& sum) { return sum.value() / (quadrature_ ? 2 : 1); });
  return values;
}

void Stepper::archive(Archive& archive, bool with_fields) {
  std::vector<double> step{static_cast<double>(step_)};
  archive.shared("step", step);
  step_ = static_cast<std::int64_t>(step.at(0));
  if (!with_fields) return;
  if (quadrature_) {
    PrefixedArchive second(archive, "quadrature/");
    quadrature_->archive(second, true);
  }
  archive_fields(archive, domain(), *yee_blocks_.front(), context_.root_settings.absorber);
  MergedArchive merged(archive);
  root_.for_each_level([&](Level& level) { level.archive(merged); });
  merged.finish();

  // The running totals are kept unrounded, and one rank takes them up again.
  EnergyBalance totals = flows_;
  domain().ranks().sum(totals.sums());
  std::vector<int> words;
  for (const ExactSum& sum : totals.sums()) sum.pack(words);
  std::vector<double> stored(words.begin(), words.end());
  archive.shared("books", stored);  // its name in checkpoints of format 1
  if (!archive.is_restoring() || !domain().ranks().is_root()) return;
  words.assign(stored.begin(), stored.end());
  std::span<const int> rest(words);
  for (ExactSum& sum : flows_.sums()) sum.add_packed(rest);
}

}  // namespace yeenest
