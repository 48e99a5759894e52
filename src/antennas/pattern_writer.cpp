#include "src/antennas/pattern_writer.hpp"

#include "src/antennas/pattern_figures.hpp"

namespace yeenest {
namespace {

using Named = std::vector<std::pair<const char*, double>>;

/// What each kind of level is the intensity over.
Named references_of(const Pattern& pattern, const PatternLayout& layout) {
  if (layout.has_plane_wave) return {{"rcs", pattern.incident_intensity}};
  if (!layout.has_feed) return {{"directivity", pattern.radiated_power}};
  return {{"directivity", pattern.radiated_power},
          {"gain", pattern.accepted_power},
          {"realized_gain", pattern.incident_power}};
}

Named numbers_of(const Pattern& pattern, const PatternLayout& layout, double co_polar) {
  Named numbers{{"radiated_power", pattern.radiated_power}, {"co_polar", co_polar}};
  if (layout.has_feed) {
    numbers.insert(numbers.end(), {{"incident_power", pattern.incident_power},
                                   {"accepted_power", pattern.accepted_power},
                                   {"efficiency", pattern.radiated_power / pattern.accepted_power}});
  }
  return numbers;
}

/// Calls visit(name, value) for each dataset over the angles; value(field, phi) gives its entries.
template <class Visit>
void for_each_quantity(const Pattern& pattern, const PatternLayout& layout, double co_polar, Visit visit) {
  visit("e_theta", [](const FarVector& field, double /*phi*/) { return field.theta; });
  visit("e_phi", [](const FarVector& field, double /*phi*/) { return field.phi; });
  visit("e_rhcp", [](const FarVector& field, double /*phi*/) { return field.right_hand(); });
  visit("e_lhcp", [](const FarVector& field, double /*phi*/) { return field.left_hand(); });
  visit("e_co", [&](const FarVector& field, double phi) { return field.ludwig_3(phi, co_polar); });
  visit("e_cross", [&](const FarVector& field, double phi) { return field.ludwig_3(phi, co_polar + 90); });
  visit("axial_ratio", [](const FarVector& field, double /*phi*/) { return field.axial_ratio(); });
  for (const auto& level : references_of(pattern, layout))
    visit(level.first,
          [&](const FarVector& field, double /*phi*/) { return intensity_over(field, level.second); });
}

Shape vectors_of(const PointSet& set) {
  Shape shape = set.shape;
  shape.push_back(3);
  return shape;
}

}  // namespace

PatternWriter::PatternWriter(Hdf5File& file, std::string group, const PatternLayout& layout)
    : file_(file), group_(std::move(group)), layout_(layout) {
  const FarFieldSettings& settings = layout.settings;
  const std::int64_t frequencies = std::ssize(settings.frequencies);
  file.put(group_ + "/frequency", settings.frequencies);
  file.put(group_ + "/theta", settings.theta);
  file.put(group_ + "/phi", settings.phi);
  for_each_quantity({}, layout, 0, [&](const char* name, auto value) {
    file.create(group_ + "/" + name, element_of<decltype(value(FarVector{}, 0.0))>(),
                {frequencies, std::ssize(settings.theta), std::ssize(settings.phi)});
  });
  for (const auto& [name, number] : numbers_of({}, layout, 0))
    file.create(group_ + "/" + name, Element::float64, {frequencies});
  for (const PointSet& set : layout.point_sets) {
    file.put(group_ + set.group + "/position", vectors_of(set), set.points.front().data());
    for (const char* name : {"/e", "/h"})
      file.create(group_ + set.group + name, Element::complex, after(frequencies, vectors_of(set)));
  }
}

std::optional<PatternFigures> PatternWriter::write(std::size_t frequency, const Pattern& pattern) {
  const FarFieldSettings& settings = layout_.settings;
  const auto f = static_cast<std::int64_t>(frequency);
  std::optional<PatternFigures> figures = figures_of(pattern, layout_);
  const double co_polar = co_polar_of(pattern, layout_, figures);
  for_each_quantity(pattern, layout_, co_polar, [&](const char* name, auto value) {
    std::vector<decltype(value(FarVector{}, 0.0))> values(pattern.fields.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = value(pattern.fields[i], settings.phi[i % settings.phi.size()]);
    file_.write(group_ + "/" + name, {f, 0, 0}, {1, std::ssize(settings.theta), std::ssize(settings.phi)},
                values.data());
  });
  for (const auto& [name, number] : numbers_of(pattern, layout_, co_polar))
    file_.write(group_ + "/" + name, {f}, {1}, &number);
  for (std::size_t first = 0; const PointSet& set : layout_.point_sets) {
    const Shape count = after(1, vectors_of(set));
    const Shape start = after(f, Shape(count.size() - 1));
    file_.write(group_ + set.group + "/e", start, count, &pattern.at_points.e[first]);
    file_.write(group_ + set.group + "/h", start, count, &pattern.at_points.h[first]);
    first += 3 * set.points.size();
  }
  if (figures) {
    figures->group = group_;
    figures->frequency = settings.frequencies[frequency];
  }
  return figures;
}

}  // namespace yeenest
