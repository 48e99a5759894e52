#include "src/materials/conformal/surroundings.hpp"

#include "src/base/vec3.hpp"

namespace yeenest {

double EndlessAxis::size(int cell) const {
  return axis_->size(axis_->periodic() ? cell : std::clamp(cell, 0, axis_->cells() - 1));
}

double EndlessAxis::line(int node) const {
  const int cells = axis_->cells();
  const int inside = std::clamp(node, 0, cells);
  if (inside == node) return axis_->line(node);
  if (!axis_->periodic()) return axis_->line(inside) + (node - inside) * size(node);
  const int image = (node % cells + cells) % cells;
  const int turns = (node - image) / cells;
  return axis_->line(image) + turns * (axis_->line(cells) - axis_->line(0));
}

int EndlessAxis::cell_at(double position) const {
  const double first = axis_->lines().front();
  const double last = axis_->lines().back();
  if (position >= first && position < last) return axis_->cell_at(position);
  if (axis_->periodic()) {
    const double turns = std::floor((position - first) / (last - first));
    return axis_->cell_at(position - turns * (last - first)) + static_cast<int>(turns) * axis_->cells();
  }
  const int end = position < first ? 0 : axis_->cells();
  return end + static_cast<int>(std::clamp(std::floor((position - axis_->line(end)) / size(end)), -1e8, 1e8));
}

int EndlessAxis::nearest_node(double position) const {
  const int cell = cell_at(position);
  return position > watershed(cell) ? cell + 1 : cell;
}

Surroundings::Surroundings(const Scene& scene, int grid, const IndexBox& sites)
    : scene_(scene),
      index_(grid),
      grid_(scene.hierarchy()[grid]),
      axes_{EndlessAxis(grid_.axis[0]), EndlessAxis(grid_.axis[1]), EndlessAxis(grid_.axis[2])},
      root_(scene.hierarchy().root().bounds()) {
  // A rim moves by a quarter of a cell's diagonal, which is many cells along an axis where they are short.
  double longest = 0;
  for (const int a : axes) {
    for (int i = sites.lo[a]; i < sites.hi[a]; ++i) longest = std::max(longest, axes_[a].size(i));
  }
  window_ = grown({node(sites.grown(4, 4).lo), node(sites.grown(4, 4).hi)}, 1.5 * longest);

  images_ = {Vec3{}};
  for (const int a : axes) {
    if (!scene.hierarchy().root().axis[a].periodic()) continue;
    for (Vec3 image : std::vector(images_)) {
      image[a] = extent(root_, a);
      if (window_.max[a] > root_.max[a]) images_.push_back(image);
      image[a] = -image[a];
      if (window_.min[a] < root_.min[a]) images_.push_back(image);
    }
  }
  std::vector<int> indices;
  for (const Vec3& image : images_) {
    const Box inside = intersection(shifted(window_, -1 * image), grown(root_, grid_.tolerance));
    std::ranges::copy(scene.bodies_near(inside), std::back_inserter(indices));
  }
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  for (const int index : indices) {
    const Near near{index, &scene.bodies()[index], form_of(scene, grid, scene.bodies()[index])};
    if (near.form.kind != MetalForm::Kind::none || !bodies_.empty()) bodies_.push_back(near);
  }
  for (const Near& near : bodies_) {
    const bool has_volume = std::ranges::min(near.body->bounds.max - near.body->bounds.min) > grid_.tolerance;
    if (near.form.kind == MetalForm::Kind::solid ||
        (near.form.kind == MetalForm::Kind::none && has_volume && !solid_layers_.empty()))
      solid_layers_.push_back(&near);
  }
  if (bodies_.empty()) return;
  find_feeds();
  for (const Aperture& aperture : scene.apertures()) {
    if (aperture.grid == grid && !aperture.front().empty() && overlap(aperture.box, window_))
      apertures_.push_back(&aperture);
  }
}

void Surroundings::find_feeds() {
  for (const Vec3& image : images_) {
    for (const Feed* feed : scene_.feeds_near(shifted(window_, -1 * image))) {
      const int c = feed->direction;
      const Box box = shifted(feed->box, image);
      IndexBox cells;
      for (const int a : axes)
        cells = cells.with_range(a, axes_[a].nearest_node(box.min[a]), axes_[a].nearest_node(box.max[a]));
      if (cells.size(c) == 0) cells = cells.layer(c, axes_[c].cell_at(center_of(box)[c]));
      feed_edges_.emplace_back(c, cells.edges(c));
      for (const int side : {0, 1}) {
        if (!is_left_to_child(center_of(face_of(feed->box, c, side))))
          feed_ends_.push_back(cells.nodes().layer(c, cells.end(c, side)));
      }
    }
  }
}

bool Surroundings::is_in_feed(int component, const Index3& site) const {
  return std::ranges::any_of(feed_edges_, [&](const auto& edges) {
    return edges.first == component && edges.second.contains(site);
  });
}

Vec3 Surroundings::node(const Index3& site) const {
  return {axes_[0].line(site[0]), axes_[1].line(site[1]), axes_[2].line(site[2])};
}

bool Surroundings::has(MetalForm::Kind kind) const {
  return std::ranges::any_of(bodies_, [&](const Near& near) { return near.form.kind == kind; });
}

bool Surroundings::is_in_aperture(const Vec3& point) const {
  return std::ranges::any_of(apertures_, [&](const Aperture* aperture) {
    return contains(grown(aperture->box, axes_[aperture->normal].dual(aperture->node()) / 2), point);
  });
}

Cover Surroundings::across_walls(int axis, Vec3 point, const Scan& scan) const {
  Cover cover = within_walls(axis, point, scan);
  for (const Aperture* aperture : apertures_) continue_line(*aperture, axis, point, scan, cover);
  return cover;
}

/// The cell behind a window has the metal that is just in front of it, so that a line has no rim or cap
/// there. That metal also goes on half a cell around the window.
void Surroundings::continue_line(const Aperture& aperture, int axis, const Vec3& point, const Scan& scan,
                                 Cover& cover) const {
  const int n = aperture.normal;
  const double plane = aperture.box.min[n];
  const double cell = axes_[n].size(aperture.back().lo[n]);
  const auto behind = [&](Box box, double depth) {
    std::tie(box.min[n], box.max[n]) =
        std::minmax({plane + aperture.facing * aside() / 2, plane - aperture.facing * depth});
    return box;
  };
  Box wide = aperture.box;
  for (const int a : across(n)) {
    wide.min[a] = axes_[a].center(aperture.window.lo[a] - 1);
    wide.max[a] = axes_[a].center(aperture.window.hi[a]);
  }
  const Box continued = behind(wide, cell + 2 * aside());
  const Box cleared = behind(aperture.box, cell - 2 * aside());
  const auto is_met = [&](const Box& box) { return contains(flattened(box, axis, point[axis]), point); };
  if (!is_met(continued)) return;

  Vec3 in_front = point;
  in_front[n] = plane + aperture.facing * aside();
  Cover line = axis == n ? cover : within_walls(axis, in_front, scan);
  if (axis == n) {
    const Stretch* met = stretch_at(line, in_front[n]);
    line = met != nullptr ? Cover{{-HUGE_VAL, HUGE_VAL, met->body}} : Cover{};
  }
  if (is_met(cleared)) erase(cover, cleared.min[axis], cleared.max[axis]);
  cover = united(std::move(cover), common(line, {{continued.min[axis], continued.max[axis]}}));
}

Cover Surroundings::within_walls(int axis, Vec3 point, const Scan& scan) const {
  const Grid& root = scene_.hierarchy().root();
  for (const int a : across(axis)) {
    if (root.axis[a].periodic())
      point[a] -= extent(root_, a) * std::floor((point[a] - root_.min[a]) / extent(root_, a));
    point[a] = std::clamp(point[a], root_.min[a] + aside() / 2, root_.max[a] - aside() / 2);
  }
  const double low = root_.min[axis];
  const double high = root_.max[axis];
  const double from = window_.min[axis];
  const double to = window_.max[axis];
  if (from > low && to < high) return scan(point, from, to);

  const bool is_periodic = root.axis[axis].periodic();
  Cover inside = is_periodic ? scan(point, low, high) : scan(point, from, to);
  std::erase_if(inside, [&](const Stretch& stretch) {
    const double margin = stretch.length() > 0 ? grid_.tolerance : -grid_.tolerance;
    return stretch.to < low + margin || stretch.from > high - margin;
  });
  for (Stretch& stretch : inside) {
    if (stretch.length() == 0) continue;
    if (stretch.from < low + aside()) stretch.from = is_periodic ? low : std::min(from, low);
    if (stretch.to > high - aside()) stretch.to = is_periodic ? high : std::max(to, high);
  }
  if (!is_periodic) return inside;
  Cover repeated;
  const double period = high - low;
  for (auto turn = static_cast<int>(std::floor((from - low) / period)); low + turn * period < to; ++turn) {
    for (const Stretch& stretch : inside)
      paint(repeated, {stretch.from + turn * period, stretch.to + turn * period, stretch.body});
  }
  return repeated;
}

Cover Surroundings::solids(int axis, const Vec3& point) const {
  if (solid_layers_.empty()) return {};
  return across_walls(axis, point, [this, axis](const Vec3& inside, double from, double to) {
    Cover cover;
    for (const Near* layer : solid_layers_) {
      if (!contains(flattened(layer->body->bounds, axis, inside[axis]), inside)) continue;
      for (const Span& span : layer->body->spans(axis, inside)) {
        if (span.to < from || span.from > to) continue;
        if (layer->form.kind == MetalForm::Kind::solid) {
          paint(cover, {span.from, span.to, layer->index});
        } else if (span.to - span.from > grid_.tolerance) {
          // Rounding must not leave a skin of metal where the two end together.
          const bool shaves =
              std::ranges::none_of(cover, [](const Stretch& old) { return old.length() == 0; });
          const double margin = (shaves ? 1e-3 : -1) * grid_.tolerance;
          erase(cover, span.from - margin, span.to + margin);
        }
      }
    }
    return cover;
  });
}

Cover Surroundings::solids_touching(int axis, const Vec3& point, std::initializer_list<int> beside) const {
  Cover cover;
  for (unsigned corner = 0; corner < 1U << beside.size(); ++corner) {
    Vec3 near = point;
    for (unsigned bit = 0; const int a : beside) near[a] += (corner >> bit++ & 1U) != 0 ? aside() : -aside();
    cover = cover.empty() ? solids(axis, near) : united(std::move(cover), solids(axis, near));
  }
  return cover;
}

bool Surroundings::is_left_to_child(const Vec3& point) const {
  const Hierarchy& hierarchy = scene_.hierarchy();
  Vec3 folded = point;
  for (const int a : axes) {
    if (hierarchy.root().axis[a].periodic())
      folded[a] -= extent(root_, a) * std::floor((folded[a] - root_.min[a]) / extent(root_, a));
  }
  // A subgrid that ends on a wall has the points on that wall too.
  return hierarchy.size() > 1 && contains(grown(root_, grid_.tolerance), folded) &&
         hierarchy.is_in_child(index_, intersection(grown({folded, folded}, 2 * grid_.tolerance), root_));
}

double mean_share(double from, double to, std::vector<double> kinks,
                  const std::function<double(double)>& share_at) {
  const double least = 2e-3 * (to - from);
  std::erase_if(kinks, [&](double kink) { return kink < from + least || kink > to - least; });
  std::ranges::sort(kinks);
  kinks.push_back(to);
  double sum = 0;
  double start = from;
  for (const double end : kinks) {
    if (end - start < least / 2) continue;
    // Gauss's rule of two points.
    const double middle = (start + end) / 2;
    const double offset = (end - start) / (2 * std::sqrt(3));
    sum += (end - start) * (share_at(middle - offset) + share_at(middle + offset)) / 2;
    start = end;
  }
  return sum / (to - from);
}

}  // namespace yeenest
