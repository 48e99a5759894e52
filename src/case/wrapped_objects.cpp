#include "src/case/wrapped_objects.hpp"

#include <fmt/format.h>

#include "src/base/diagnostics.hpp"
#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/geometry/box_index.hpp"
#include "src/geometry/placed_shape.hpp"

namespace yeenest {
namespace {

/// A shape where it stands.
struct Placed {
  std::shared_ptr<const Solid> solid;
  Vec3 offset{};

  Box bounds() const { return shifted(solid->bounds(), offset); }
  Placed moved(const Vec3& shift) const { return {solid, offset + shift}; }

  /// A line that is nearly in the plane of a flat shape is taken in it.
  std::vector<Span> spans(int axis, const Vec3& point, double tolerance) const {
    const Box own = solid->bounds();
    Vec3 local = point - offset;
    if (!contains(grown(flattened(own, axis, local[axis]), tolerance), local)) return {};
    for (const int a : across(axis)) local[a] = std::clamp(local[a], own.min[a], own.max[a]);
    std::vector<Span> found = solid->spans_within(axis, local);
    for (Span& span : found) span = {span.from + offset[axis], span.to + offset[axis]};
    return found;
  }
};

class Wrapper {
 public:
  explicit Wrapper(const Case& model) : model_(model) {
    for (const int a : axes) {
      const std::vector<double>& lines = model.lines[a];
      std::tie(cell_.min[a], cell_.max[a]) = std::pair(lines.front(), lines.back());
      for (std::size_t i = 1; i < lines.size(); ++i)
        tolerance_ = std::min(tolerance_, 1e-4 * (lines[i] - lines[i - 1]));
    }
    ShapePlacer place;
    for (const Object& object : model.objects) {
      placed_.push_back({place(object.shape, object.rotation).solid, object.offset});
      bounds_.push_back(placed_.back().bounds());
    }
    index_ = BoxIndex(bounds_);
  }

  Wrapping find() const {
    Wrapping found;
    for (std::size_t object = 0; object < placed_.size(); ++object) {
      const std::optional<bool> wrap = model_.objects[object].wrap;
      if (!wrap.value_or(model_.format >= 2) || (!wrap && !belongs_to_cell(object))) continue;
      std::vector<Vec3> shifts{Vec3{}};
      for (const int a : axes) {
        if (model_.boundary.walls[a][0] != Wall::periodic) continue;
        if (!wrap && is_drawn_through(bounds_[object], a)) {
          const auto adds_at = [&](double turn) { return adds(object, along(a, turn)); };
          if (adds_at(-1) || adds_at(1)) found.doubts.push_back({object, a});
          continue;
        }
        std::vector<Vec3> longer;
        for (const double turn : turns_into_cell(object, a)) {
          for (const Vec3& shift : shifts) longer.push_back(shift + along(a, turn));
        }
        shifts = longer;
      }
      for (const Vec3& shift : shifts) {
        if (shift != Vec3{} && adds(object, shift)) found.images.push_back({object, shift});
      }
    }
    return found;
  }

 private:
  Vec3 along(int axis, double periods) const {
    Vec3 shift{};
    shift[axis] = periods * extent(cell_, axis);
    return shift;
  }

  /// It reaches both walls, or a period or more beyond one: a substrate that is drawn large to be safe.
  bool is_drawn_through(const Box& box, int a) const {
    const double below = cell_.min[a] - box.min[a];
    const double above = box.max[a] - cell_.max[a];
    return extent(box, a) > extent(cell_, a) - 2 * tolerance_ &&
           (std::min(below, above) > -tolerance_ || std::max(below, above) > extent(cell_, a) - tolerance_);
  }

  /// It meets the cell, or lies on what wraps into it, as a hole does in a ring.
  bool belongs_to_cell(std::size_t object) const {
    const Box cell = grown(cell_, tolerance_);
    if (overlap(bounds_[object], cell)) return true;
    return index_.any_overlapping(grown(bounds_[object], tolerance_), [&](int other) {
      const auto is_cut_off = [&](int a) {
        return !enters(bounds_[object], a) && is_drawn_through(bounds_[other], a);
      };
      return overlap(bounds_[other], cell) && std::ranges::none_of(axes, is_cut_off);
    });
  }

  /// Whether a box has some of its length in the cell. A flat one may lie in a wall.
  bool enters(const Box& box, int a) const {
    return extent(intersection(box, cell_), a) > (extent(box, a) > tolerance_ ? tolerance_ : -tolerance_);
  }

  std::vector<double> turns_into_cell(std::size_t object, int a) const {
    const Box& box = bounds_[object];
    const double period = extent(cell_, a);
    if (!(extent(box, a) <= most_wrapped_periods * period))
      refuse(model_, Code{"over_limit"}, model_.objects[object].key + ".wrap",
             fmt::format("the object is over {} periods long along {}; shorten it, or leave `wrap` out",
                         most_wrapped_periods, axis_name(a)));
    // Both walls are one plane, so what is flat enters only once.
    if (extent(box, a) <= tolerance_)
      return {enters(box, a) ? 0 : std::ceil((cell_.min[a] - tolerance_ - box.min[a]) / period)};
    std::vector<double> turns;
    const double first = std::floor((cell_.min[a] - box.max[a]) / period);
    for (int i = 0; i <= most_wrapped_periods + 2; ++i) {
      if (enters(shifted(box, along(a, first + i)), a)) turns.push_back(first + i);
    }
    return turns;
  }

  /// False if the image misses the cell, or the case has that part already.
  bool adds(std::size_t object, const Vec3& shift) const {
    const Placed image = placed_[object].moved(shift);
    const auto is_outside = [&](int a) { return shift[a] != 0 && !enters(image.bounds(), a); };
    if (!overlap(image.bounds(), grown(cell_, tolerance_)) || std::ranges::any_of(axes, is_outside))
      return false;
    const Box part = intersection(image.bounds(), grown(cell_, tolerance_ / 2));
    const Object& own = model_.objects[object];
    std::vector<int> near = index_.overlapping(grown(part, tolerance_));
    std::ranges::reverse(near);
    for (const int other : near) {
      const Object& candidate = model_.objects[other];
      if (candidate.material != own.material || candidate.thickness != own.thickness) {
        // It may have replaced what an earlier one put there.
        if (static_cast<std::size_t>(other) < object) return true;
      } else if (covers(placed_[other], image, part)) {
        return false;
      }
    }
    return true;
  }

  /// Judged along a bundle of lines in each direction, through the part of the image that is in the cell.
  bool covers(const Placed& cover, const Placed& image, const Box& part) const {
    if (!contains(grown(cover.bounds(), tolerance_), part)) return false;
    constexpr int lines = 24;
    bool is_met = false;
    for (const int axis : axes) {
      const auto [u, v] = across(axis);
      for (int line = 0; line < lines * lines; ++line) {
        const int row = line / lines;
        Vec3 point = part.min;
        point[u] += (line % lines + 0.47) / lines * extent(part, u);
        point[v] += (row + 0.53) / lines * extent(part, v);
        const std::vector<Span> covered = cover.spans(axis, point, tolerance_);
        for (const Span& span : image.spans(axis, point, tolerance_)) {
          const double from = std::max(span.from, part.min[axis]);
          const double to = std::min(span.to, part.max[axis]);
          const auto holds = [&](const Span& other) {
            return other.from <= from + tolerance_ && other.to >= to - tolerance_;
          };
          if (from <= to && std::ranges::none_of(covered, holds)) return false;
          is_met = is_met || from <= to;
        }
      }
    }
    // Lines miss a wire that has no radius.
    return is_met ||
           norm(cover.bounds().min - image.bounds().min) + norm(cover.bounds().max - image.bounds().max) <
               tolerance_;
  }

  const Case& model_;
  Box cell_;
  double tolerance_ = HUGE_VAL;
  std::vector<Placed> placed_;
  std::vector<Box> bounds_;
  BoxIndex index_;
};

}  // namespace

Wrapping wrapping_of(const Case& model) {
  const auto is_periodic = [](const auto& walls) { return walls[0] == Wall::periodic; };
  const auto may_wrap = [&](const Object& object) { return object.wrap.value_or(model.format >= 2); };
  if (std::ranges::none_of(model.boundary.walls, is_periodic) ||
      std::ranges::none_of(model.objects, may_wrap))
    return {};
  return Wrapper(model).find();
}

}  // namespace yeenest
