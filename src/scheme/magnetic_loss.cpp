#include "src/scheme/magnetic_loss.hpp"

#include <algorithm>
#include <span>

namespace yeenest {

MagneticLoss::MagneticLoss(Domain& domain, const AbsorberProfiles& profiles, double time_step)
    : fields_(domain.fields()) {
  const Block& block = *domain.block_of(0);
  for (const int c : axes) {
    block.held(Field::magnetic, c)
        .for_each(
            [&](const Index3& site) {
              const double a = passive_loss_rate(domain.hierarchy(), profiles, 0, Field::magnetic, c, site) *
                               time_step / 2;
              if (a == 0) return;
              const Run run{block.offset(Field::magnetic, c, site), 1, (1 - a) / (1 + a)};
              domain.pin(run.offset);
              if (!runs_.empty() && runs_.back().offset + runs_.back().count == run.offset &&
                  runs_.back().keep == run.keep) {
                ++runs_.back().count;
              } else {
                runs_.push_back(run);
              }
            },
            block.row_axis);
  }
  std::ranges::sort(runs_, {}, &Run::offset);
}

void MagneticLoss::before_update(std::int64_t /*step*/) {
  fields_.visit([this]<class Real>(Real* fields) {
    for (const auto& [offset, count, keep] : runs_) {
      for (Real& value : std::span(fields + offset, count)) value *= static_cast<Real>(keep);
    }
  });
}

}  // namespace yeenest
