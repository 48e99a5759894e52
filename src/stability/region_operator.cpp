#include "src/stability/region_operator.hpp"

#include <cstring>

#include "src/materials/scene/random.hpp"
#include "src/scheme/kernel/flush_denormals.hpp"

namespace yeenest {

RegionOperator::RegionOperator(const Region& region, double time_step)
    : domain_(region.scene, region.partition, region.ranks, {Precision::float64}, region.grid),
      halo_(domain_) {
  if (domain_.blocks().empty()) return;
  const YeeBlock& yee_block = yee_block_.emplace(domain_, 0,
                                                 UpdateSettings{.time_step = time_step,
                                                                .lossless = true,
                                                                .substeps = &region.substeps,
                                                                .lightened_for = region.lightened_for});
  const Block& block = yee_block.block();
  for (const int c : axes) {
    block.owned.for_each(
        [&](const Index3& site) {
          const double curl_factor = yee_block.curl_factor(Field::electric, c, site);
          if (curl_factor == 0) return;
          offsets_.push_back(block.offset(Field::electric, c, site));
          root_mass_.push_back(
              std::sqrt(domain_.hierarchy()[block.grid].edge_volume(c, site) * time_step / curl_factor));
          const double pattern = ((site[0] + site[1] + site[2]) % 2 == 0 ? 1 : -1) * (c - 0.7);
          start_.push_back(static_cast<float>(pattern + RandomDraws(c, block.grid, site).next() - 0.5));
        },
        block.row_axis);
  }
}

void RegionOperator::fill_start(double* vector) const { std::ranges::copy(start_, vector); }

void RegionOperator::leapfrog(int steps, const double* from, double* to) {
  if (!yee_block_) return;
  const FlushDenormals flush;
  auto* fields = domain_.fields().data<double>();
  std::memset(fields, 0, domain_.fields().bytes());
  for (std::size_t i = 0; i < size(); ++i) fields[offsets_[i]] = from[i] / root_mass_[i];
  halo_.post();
  halo_.wait();
  halo_.unpack();
  yee_block_->advance(steps, halo_);
  for (std::size_t i = 0; i < size(); ++i) to[i] = fields[offsets_[i]] * root_mass_[i];
}

}  // namespace yeenest
