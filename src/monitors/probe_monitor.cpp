#include "src/monitors/probe_monitor.hpp"

#include "src/base/notation.hpp"
#include "src/materials/live_stencil.hpp"
#include "src/monitors/midway.hpp"
#include "src/output/names.hpp"

namespace yeenest {

ProbeMonitor::ProbeMonitor(Stepper& stepper, const Probe& probe)
    : domain_(stepper.domain()),
      probe_(probe),
      time_step_(stepper.time_step()),
      points_(own_points(stepper.domain(), probe)),
      spectrum_(probe.frequencies, points_.size()) {
  if (probe.field == Field::electric) return;
  for (Point& point : points_) {
    watch_midway(stepper, point.grid, [this, &point](double weight) {
      point.midway = point.midway.value_or(0) + weight * value_at(point);
    });
  }
}

std::vector<ProbeMonitor::Point> ProbeMonitor::own_points(Domain& domain, const Probe& probe) {
  std::vector<Point> points;
  for (std::size_t index = 0; index < probe.points.size(); ++index) {
    const Stencil stencil = stencil_at(domain.scene(), probe.field, probe.component, probe.points[index]);
    const Block* block = domain.block_of(stencil.grid);
    if (block == nullptr || !block->owned.contains(stencil.anchor)) continue;
    Point& point = points.emplace_back(Point{index, {}, stencil.grid, stencil.lag});
    for (const auto& [site, weight] : stencil.terms) {
      point.terms.emplace_back(block->offset(probe.field, probe.component, site), weight);
      domain.pin(point.terms.back().first);
    }
  }
  return points;
}

double ProbeMonitor::value_at(const Point& point) const {
  double value = 0;
  for (const auto& [offset, weight] : point.terms) value += weight * domain_.image_of(offset, point.lag);
  return value;
}

void ProbeMonitor::sample(std::int64_t step) {
  latest_.clear();
  for (Point& point : points_) {
    latest_.push_back(point.midway ? *point.midway : value_at(point));
    point.midway.reset();
  }
  trace_.insert(trace_.end(), latest_.begin(), latest_.end());
  ++samples_;
  spectrum_.add(sample_time(probe_.field, step, time_step_), faded(step, time_step_) * time_step_, latest_);
}

/// A few of the points stand for all.
std::optional<Settling> ProbeMonitor::settling(std::int64_t step, const Ending& ending) {
  const std::vector<double>& frequencies = probe_.frequencies;
  if (frequencies.empty()) return std::nullopt;
  std::vector<double> changes(frequencies.size());
  std::vector<double> sizes(frequencies.size());
  const std::size_t stride = 1 + probe_.points.size() / 12;
  for (std::size_t p = 0; p < points_.size(); ++p) {
    for (std::size_t f = 0; f < sizes.size(); ++f) sizes[f] = std::max(sizes[f], std::abs(spectrum_(f, p)));
    if (points_[p].index % stride != stride / 2) continue;
    std::vector<double> tail;
    for (std::int64_t time = samples_ / 2; time < samples_; ++time)
      tail.push_back(trace_[time * points_.size() + p]);
    for (const auto& remainder : remainders_of(tail, sample_time(probe_.field, step, time_step_), time_step_,
                                               ending.quiet_from, frequencies)) {
      for (std::size_t f = 0; f < sizes.size(); ++f)
        changes[f] = std::max(changes[f], std::abs(remainder[f]));
    }
  }
  domain_.ranks().max(changes);
  domain_.ranks().max(sizes);
  return Settling{probe_.key, "/probes/" + path_part(probe_.name), frequencies,
                  shares_of(changes, sizes, frequencies, ending.least(probe_.field))};
}

void ProbeMonitor::archive(Archive& archive, const std::string& name, std::int64_t step) {
  samples_ = step + 1;
  trace_.resize(samples_ * points_.size());
  std::vector<SiteKey> keys(points_.size());
  for (std::size_t p = 0; p < points_.size(); ++p) keys[p].site[0] = static_cast<int>(points_[p].index);
  archive.keyed(name + "/trace", keys, samples_, [&](std::size_t p, std::size_t time) -> double& {
    return trace_[time * points_.size() + p];
  });
  spectrum_.archive(archive, name + "/spectrum", keys);
}

std::vector<double> ProbeMonitor::trace_at(std::size_t index) const {
  std::vector<double> trace(samples_);
  const std::size_t own = std::ranges::find(points_, index, &Point::index) - points_.begin();
  for (std::size_t time = 0; own < points_.size() && time < trace.size(); ++time)
    trace[time] += trace_[time * points_.size() + own];
  domain_.ranks().sum(trace);
  return trace;
}

/// entry(row, own point) gives this rank's columns, and those are joined a few rows at a time. All but one
/// term of each sum are zero, so it is exact.
template <class Entry>
void ProbeMonitor::write_table(Hdf5File& file, const std::string& name, std::int64_t height,
                               Entry entry) const {
  using Value = decltype(entry(0, 0));
  const std::int64_t width = std::ssize(probe_.points);
  file.create(name, element_of<Value>(), {height, width});
  const std::int64_t most_rows = std::max<std::int64_t>(1, joined_values / width);
  for (std::int64_t first = 0; first < height; first += most_rows) {
    const std::int64_t rows = std::min(most_rows, height - first);
    std::vector<Value> joined(rows * width);
    for (std::int64_t row = 0; row < rows; ++row) {
      for (std::size_t p = 0; p < points_.size(); ++p)
        joined[row * width + points_[p].index] = entry(first + row, p);
    }
    domain_.ranks().sum(
        {reinterpret_cast<double*>(joined.data()), joined.size() * sizeof(Value) / sizeof(double)});
    if (domain_.ranks().is_root()) file.write(name, {first, 0}, {rows, width}, joined.data());
  }
}

void ProbeMonitor::write(Hdf5File& file, const std::string& root) {
  const std::string group = root + "/probes/" + path_part(probe_.name);
  std::vector<double> times(domain_.ranks().is_root() ? samples_ : 0);
  for (std::int64_t step = 0; step < std::ssize(times); ++step)
    times[step] = sample_time(probe_.field, step, time_step_);
  file.put(group + "/time", {samples_}, times.data());
  file.put(group + "/position", {std::ssize(probe_.points), 3}, probe_.points.front().data());
  file.set_attribute(group, "field", component_name(probe_.field, probe_.component));
  write_table(file, group + "/value", samples_,
              [&](std::size_t time, std::size_t p) { return trace_[time * points_.size() + p]; });
  if (probe_.frequencies.empty()) return;
  file.put(group + "/frequency", probe_.frequencies);
  write_table(file, group + "/spectrum", std::ssize(probe_.frequencies),
              [&](std::size_t f, std::size_t p) { return spectrum_(f, p); });
}

}  // namespace yeenest
