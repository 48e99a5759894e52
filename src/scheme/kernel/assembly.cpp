#include "src/scheme/kernel/assembly.hpp"

#include <cmath>
#include <map>
#include <string_view>
#include <unordered_map>

#include "src/materials/lightening.hpp"

namespace yeenest {
namespace {

/// Keeps each distinct line of coefficients once.
template <class Real>
class LinePool {
 public:
  const std::vector<Real>& values() const { return values_; }

  std::size_t offset_of(const std::vector<Real>& line) {
    const std::string_view bytes(reinterpret_cast<const char*>(line.data()), line.size() * sizeof(Real));
    const std::size_t hash = std::hash<std::string_view>{}(bytes);
    for (auto [known, end] = offsets_.equal_range(hash); known != end; ++known) {
      if (std::equal(line.begin(), line.end(), &values_[known->second])) return known->second;
    }
    values_.insert(values_.end(), line.begin(), line.end());
    return offsets_.emplace(hash, values_.size() - line.size())->second;
  }

 private:
  std::vector<Real> values_;
  std::unordered_multimap<std::size_t, std::size_t> offsets_;
};

template <class Real>
class Assembler {
 public:
  Assembler(const Scene& scene, const Block& block, const UpdateSettings& settings,
            std::vector<std::size_t> delegated)
      : scene_(scene),
        block_(block),
        settings_(settings),
        delegated_(std::move(delegated)),
        has_passive_walls_(block.grid == 0 && !settings.lossless && has_passive_wall(settings.absorber)),
        lightening_(lightening_at({})) {}

  Coefficients build(Precision precision) && {
    for (const Field field : {Field::electric, Field::magnetic}) {
      for (const int a : axes)
        rules(field).axis[a] = axis_terms(scene_.hierarchy(), block_, field, a, settings_, precision);
    }
    for (const IndexBox& slab : block_.stored.slabs(block_.axis(2))) {
      const MaterialMap map(scene_, block_.grid, slab);
      const bool is_near_links = !lightening_at(slab).is_empty();
      slab.layer(block_.row_axis, slab.lo[block_.row_axis])
          .for_each(
              [&](const Index3& start) {
                find_changes(map.cells(), start);
                find_cuts(map.cuts(), start);
                lightening_ = lightening_at(is_near_links ? row_from(start) : IndexBox{});
                find_lightening(start);
                find_passive_walls(start);
                add_row(map, Field::electric, start);
                add_row(map, Field::magnetic, start);
              },
              block_.row_axis);
    }
    result_.lines = RealArray(precision, pool_.values().size());
    std::ranges::copy(pool_.values(), result_.lines.data<Real>());
    result_.zero_row = RealArray(precision, block_.row_size());
    return std::move(result_);
  }

 private:
  FieldRules& rules(Field field) { return result_.field[static_cast<int>(field)]; }

  IndexBox row_from(const Index3& start) const {
    const int along = block_.row_axis;
    return IndexBox::at(start).with_range(along, start[along], block_.stored.hi[along]);
  }

  Lightening lightening_at(const IndexBox& sites) const {
    return {scene_.hierarchy(), *settings_.substeps, block_.grid, sites};
  }

  /// (m/dt + s/2) E' = (m/dt - s/2) E + V curl H, per volume.
  std::pair<Real, Real> electric_factors(const EdgeMedium& medium, double mass_share,
                                         double decay_rate) const {
    if (medium.permittivity == 0) return {0, 0};
    const double mass = mass_share * medium.permittivity / settings_.time_step;
    const double loss = settings_.lossless ? 0 : (medium.conductivity + decay_rate * medium.permittivity) / 2;
    const double exact = (mass - loss) / (mass + loss);
    auto keep = static_cast<Real>(exact);
    // In a good conductor the mass is all in 1 + keep. Rounding it down would break the time-step limit.
    if (keep < 0 && keep <= exact) keep = std::nextafter(keep, Real{0});
    return {keep, static_cast<Real>(1 / (mass + loss))};
  }

  /// Marks the samples of a row whose cells differ from those of the sample before; most do not.
  void find_changes(const CellMedia& media, const Index3& start) {
    const int length = block_.stored.size(block_.row_axis);
    is_new_.assign(length + 1, 0);
    IndexBox::around_edge(block_.row_axis, start).for_each([&](const Index3& first) {
      const std::int64_t at = media.cells().position(first);
      const std::int64_t stride = media.cells().position(moved(first, block_.row_axis, 1)) - at;
      const MediumId* ids = &media.ids()[at];
      for (int i = 0; i < length; ++i, ids += stride) {
        if (ids[0] != ids[-stride]) is_new_[i] = is_new_[i + 1] = 1;
      }
    });
  }

  void find_cuts(const CutMap& cuts, const Index3& start) {
    const int along = block_.row_axis;
    const IndexBox row = row_from(start);
    if (cuts.is_empty()) return;
    row_cuts_.assign(row.count(), nullptr);
    cuts.for_each(
        row, [&](const Index3& site, const SiteCuts& own) { row_cuts_[site[along] - start[along]] = &own; });
    // A tile keeps each value once, so equal ones mostly have one address.
    for (std::size_t i = 1; i < row_cuts_.size(); ++i) {
      if (row_cuts_[i] != row_cuts_[i - 1]) is_new_[i] = 1;
    }
  }

  void find_lightening(const Index3& start) {
    for (const int site : lightening_.changes_along(block_.row_axis)) {
      const int i = site - start[block_.row_axis];
      if (i >= 0 && i < std::ssize(is_new_)) is_new_[i] = 1;
    }
  }

  void find_passive_walls(const Index3& start) {
    if (!has_passive_walls_) return;
    const int along = block_.row_axis;
    const IndexBox interior = scene_.hierarchy().interior(0);
    for (int i = 0; i < std::ssize(is_new_); ++i) {
      if (start[along] + i <= interior.lo[along] || start[along] + i >= interior.hi[along]) is_new_[i] = 1;
    }
  }

  double loss_rate(Field field, int c, const Index3& site) const {
    return has_passive_walls_ ? passive_loss_rate(scene_.hierarchy(), settings_.absorber, 0, field, c, site)
                              : 0;
  }

  /// MagneticLoss has the rest of a passive wall's loss.
  Real magnetic_factor(const MaterialMap& map, int c, const Index3& site) const {
    const double lightened_for = settings_.lightened_for.value_or(settings_.time_step);
    return static_cast<Real>(settings_.time_step * lightening_.reluctivity(map, c, site, lightened_for) /
                             (1 + loss_rate(Field::magnetic, c, site) * settings_.time_step / 2));
  }

  void fill_lines(const MaterialMap& map, Field field, int c, const Index3& start) {
    keep_.assign(block_.pitch, 0);
    curl_factor_.assign(block_.pitch, 0);
    const int along = block_.row_axis;
    IndexBox updated = block_.held(field, c);
    if (field == Field::electric) updated = updated & block_.updated;
    const int begin = updated.lo[along] - start[along];
    const int end = updated.hi[along] - start[along];
    if (!updated.contains(moved(start, along, begin))) return;
    for (int i = begin, next = begin; i < end; i = next) {
      next = static_cast<int>(std::find(&is_new_[i + 1], &is_new_[end], 1) - is_new_.data());
      const Index3 site = moved(start, along, i);
      const auto [keep, curl_factor] =
          field == Field::electric ? electric_factors(map.edge(c, site), lightening_.mass_share(c, site),
                                                      loss_rate(field, c, site))
                                   : std::pair<Real, Real>(0, magnetic_factor(map, c, site));
      std::fill_n(&keep_[i], next - i, keep);
      std::fill_n(&curl_factor_[i], next - i, curl_factor);
    }
    if (field == Field::magnetic) return;
    // E in metal starts at zero and stays so. Rows through cut metal all differ, but can share their line of
    // keep.
    map.metal().for_each_along(c, moved(start, along, begin), along, end - begin, [&](int i) {
      curl_factor_[begin + i] = 0;
      if (!scene_.is_conformal()) keep_[begin + i] = 0;
    });
    const std::size_t first = block_.offset(field, c, start);
    for (auto edge = std::ranges::lower_bound(delegated_, first);
         edge != delegated_.end() && *edge < first + block_.pitch; ++edge) {
      keep_[*edge - first] = 0;
      curl_factor_[*edge - first] = delegated_curl_factor;
    }
  }

  /// Chunks that are all covered, metal or pmc are left out.
  std::vector<Segment> segments_of(const RowRule& rule, const AxisTerms& along) const {
    constexpr int chunk = chunk_bytes / sizeof(Real);
    std::vector<Segment> segments;
    for (int first = 0; first < block_.pitch; first += chunk) {
      const auto is_idle = [&](std::size_t curl_factor) {
        const Real* values = &pool_.values()[curl_factor + first];
        return std::all_of(values, values + chunk, [](Real value) { return value == 0; });
      };
      if (std::ranges::all_of(rule.curl_factor, is_idle)) continue;
      if (segments.empty() || segments.back().end != first ||
          (along.layer[first - 1] < 0) != (along.layer[first] < 0)) {
        segments.push_back({first, first});
      }
      segments.back().end += chunk;
    }
    return segments;
  }

  void add_row(const MaterialMap& map, Field field, const Index3& start) {
    RowRule rule;
    for (const int local : axes) {
      fill_lines(map, field, block_.axis(local), start);
      if (field == Field::electric) rule.keep[local] = pool_.offset_of(keep_);
      rule.curl_factor[local] = pool_.offset_of(curl_factor_);
    }
    FieldRules& target = rules(field);
    const auto [known, is_new] =
        rule_ids_.emplace(std::tuple{field, rule.keep, rule.curl_factor}, target.rules.size());
    if (is_new) {
      const auto [list, is_new_list] =
          segment_ids_.emplace(std::pair{field, segments_of(rule, target.axis[0])}, target.segments.size());
      if (is_new_list) target.segments.push_back(list->first.second);
      rule.segments = list->second;
      target.rules.push_back(rule);
    }
    target.rule_of_row.push_back(static_cast<std::uint32_t>(known->second));
  }

  const Scene& scene_;
  const Block& block_;
  const UpdateSettings& settings_;
  std::vector<std::size_t> delegated_;
  bool has_passive_walls_;
  Lightening lightening_;  // of the present row
  Coefficients result_;
  LinePool<Real> pool_;
  std::map<std::tuple<Field, std::array<std::size_t, 3>, std::array<std::size_t, 3>>, std::size_t> rule_ids_;
  std::map<std::pair<Field, std::vector<Segment>>, std::size_t> segment_ids_;
  std::vector<char> is_new_;
  std::vector<const SiteCuts*> row_cuts_;
  std::vector<Real> keep_;
  std::vector<Real> curl_factor_;
};

}  // namespace

Coefficients assemble(const Scene& scene, const Block& block, const UpdateSettings& settings,
                      Precision precision, std::vector<std::size_t> delegated) {
  if (precision == Precision::float32)
    return Assembler<float>(scene, block, settings, std::move(delegated)).build(precision);
  return Assembler<double>(scene, block, settings, std::move(delegated)).build(precision);
}

}  // namespace yeenest
