#include "src/scheme/kernel/yee_block.hpp"

#include "src/scheme/kernel/assembly.hpp"

namespace yeenest {

YeeBlock::YeeBlock(Domain& domain, std::size_t block_index, const UpdateSettings& settings, bool defers,
                   RowLoads* loads)
    : domain_(&domain),
      index_(block_index),
      time_step_(settings.time_step),
      defers_(defers),
      loads_(loads),
      coefficients_(assemble(domain.scene(), block(), settings, domain.fields().precision(),
                             domain.take_delegated(block_index))),
      psi_{make_psi(block(), coefficients_[Field::electric].axis),
           make_psi(block(), coefficients_[Field::magnetic].axis)} {}

double YeeBlock::curl_factor(Field field, int component, const Index3& site) const {
  const RowRule& rule = coefficients_[field].of_row(block().row(site));
  return coefficients_
      .lines[rule.curl_factor[block().local(component)] + (site - block().stored.lo)[block().row_axis]];
}

void YeeBlock::advance(int steps, Halo& halo) {
  for (int done = 0; done < steps; done += Schedule::longest_batch) {
    const int batch = std::min(steps - done, Schedule::longest_batch);
    for (int index = 0; index < batch; ++index) {
      begin_step({index, batch});
      finish_step({index, batch});
      halo.post();
      halo.wait([this] { return update_some(); });
      halo.unpack();
    }
    close_batch();
  }
}

void YeeBlock::begin_step(const PlaceInBatch& place) {
  if (place.is_first()) {
    for (int stage = 0; stage <= place.steps; ++stage)
      backlog_.add_stage(schedule().opening(place.steps, stage));
    backlog_.make_due(0);
  }
  update_rows(data(), schedule().early());
  backlog_.add_due(schedule().pinned());
}

void YeeBlock::finish_step(const PlaceInBatch& place) {
  update_due();
  if (place.is_last()) return;
  backlog_.make_due(place.index + 1);
  backlog_.add_due(schedule().overlapped(place.index + 1));
}

void YeeBlock::step_in_slabs(const PlaceInBatch& place, const AroundSlab& before, const AroundSlab& after) {
  if (schedule().slabs().empty()) {
    before({});
    begin_step(place);
    finish_step(place);
    return after({});
  }
  const auto start_of = [this](int plane) {
    return static_cast<std::ptrdiff_t>(block().origin) + plane * block().stride(block().axis(2));
  };
  Offsets read{0, 0};
  Offsets finished{0, 0};
  for (const auto& [rows, end_plane] : schedule().slabs()) {
    read = {read.end, start_of(end_plane + 1)};
    finished = {finished.end, start_of(end_plane)};
    before(read);
    update_rows(data(), rows);
    after(finished);
  }
}

bool YeeBlock::update_some() {
  const std::optional<RowTasks> tasks = backlog_.take_some();
  if (tasks) update_rows(data(), *tasks);
  return tasks.has_value();
}

void YeeBlock::close_batch() {
  backlog_.close_batch();
  update_due();
}

void YeeBlock::update_due() {
  backlog_.take_due([this](const RowTasks& tasks) { update_rows(data(), tasks); });
}

Schedule& YeeBlock::schedule() {
  if (!schedule_) {
    const PinnedRows rows = domain_->take_pinned_rows(index_);
    if (loads_ != nullptr) loads_->leave_out(rows.pinned);
    // The loads' state does not count. Tiles narrow enough to hold it would lose more to their skewed sides.
    schedule_.emplace(block().rows_per_plane(), rows,
                      block().row_size() * value_bytes(domain_->fields().precision()), defers_);
  }
  return *schedule_;
}

}  // namespace yeenest
