#include "src/antennas/stored_passes.hpp"

#include <sstream>

#include "decomposition/index_box.hpp"

namespace yeenest {
namespace {

using Complex = std::complex<double>;

constexpr const char* first_pass = "/far_field";
constexpr const char* store = "/for_arrays";

/// The spheres of all frequencies follow one another in one dataset.
std::int64_t samples_before(const std::vector<int>& rings, std::size_t frequency) {
  std::int64_t samples = 0;
  for (std::size_t f = 0; f < frequency; ++f) samples += std::int64_t{2} * rings[f] * rings[f];
  return samples;
}

/// The groups of the lines and planes are stored as the lines of a text.
std::vector<PointSet> read_point_sets(Hdf5File& file, const std::string& group) {
  std::vector<PointSet> sets;
  const std::string listing = group + store + "/point_sets";
  std::istringstream names(file.has(listing)             ? file.get_text(listing)
                           : file.has(group + "/points") ? "/points"
                                                         : "");
  for (std::string name; std::getline(names, name);) {
    PointSet& set = sets.emplace_back(PointSet{name, file.shape(group + name + "/position"), {}});
    const std::vector<double> values = file.get<double>(group + name + "/position");
    for (std::size_t i = 0; i + 2 < values.size(); i += 3)
      set.points.push_back({values[i], values[i + 1], values[i + 2]});
    if (set.points.empty() || set.shape.empty() || set.shape.back() != 3) file.fail("its points are damaged");
    file.check();
    set.shape.pop_back();
  }
  return sets;
}

}  // namespace

PassStore::PassStore(Hdf5File& file, const std::string& group, const PatternLayout& layout,
                     std::vector<int> rings, std::size_t ports)
    : file_(file), group_(group + store), rings_(std::move(rings)) {
  const FarFieldSettings& settings = layout.settings;
  file.put(group_ + "/rings", rings_);
  file.put(group_ + "/hidden_side", {3}, layout.hidden_sides.data());
  file.put(group_ + "/symmetry", std::vector<int>(settings.symmetry.begin(), settings.symmetry.end()));
  if (settings.co_polar) file.put(group_ + "/co_polar", std::vector{*settings.co_polar});
  std::string point_sets;
  for (const PointSet& set : layout.point_sets) point_sets += set.group + '\n';
  if (!point_sets.empty()) file.put_text(group_ + "/point_sets", point_sets);
  file.create(group_ + "/sphere", Element::complex, {samples_before(rings_, rings_.size()), 2});
  for (const char* name : {"/incident", "/outgoing"})
    file.create(group_ + name, Element::complex, {std::ssize(rings_), static_cast<std::int64_t>(ports)});
}

void PassStore::write(std::size_t frequency, const SpherePattern& sphere, const PortWaves& waves) {
  std::vector<Complex> values;
  for (const FarVector& sample : sphere.samples) values.insert(values.end(), {sample.theta, sample.phi});
  file_.write(group_ + "/sphere", {samples_before(rings_, frequency), 0}, {std::ssize(sphere.samples), 2},
              values.data());
  const Shape start{static_cast<std::int64_t>(frequency), 0};
  file_.write(group_ + "/incident", start, {1, std::ssize(waves.incident)}, waves.incident.data());
  file_.write(group_ + "/outgoing", start, {1, std::ssize(waves.outgoing)}, waves.outgoing.data());
}

bool StoredPasses::are_in(const Hdf5File& file) { return file.has(std::string(first_pass) + store); }

StoredPasses::StoredPasses(Hdf5File& file, std::vector<int> driven)
    : file_(file), driven_(std::move(driven)), groups_{first_pass}, layout_{.has_feed = true} {
  for (const int number : driven_) {
    const std::string root = "/port" + std::to_string(number);
    if (file.has(root)) groups_.push_back(root + first_pass);
  }
  const std::string group = first_pass;
  FarFieldSettings& settings = layout_.settings;
  settings.frequencies = file.get<double>(group + "/frequency");
  settings.theta = file.get<double>(group + "/theta");
  settings.phi = file.get<double>(group + "/phi");
  layout_.point_sets = read_point_sets(file, group);
  if (file.has(group + store + "/co_polar"))
    file.read(group + store + "/co_polar", {0}, {1}, &settings.co_polar.emplace());
  Index3 symmetry{};
  file.read(group + store + "/symmetry", {0}, {3}, symmetry.data());
  for (const int a : axes) settings.symmetry[a] = symmetry[a] != 0;
  file.read(group + store + "/hidden_side", {0}, {3}, layout_.hidden_sides.data());
  rings_ = file.get<int>(group + store + "/rings");
  ports_ = file.shape(group + store + "/incident").back();
  if (rings_.empty() || rings_.size() != settings.frequencies.size() || std::ranges::min(rings_) < 2 ||
      samples_before(rings_, rings_.size()) != file.shape(group + store + "/sphere").front())
    file.fail("its patterns are damaged");
  file.check();
}

std::vector<Complex> StoredPasses::read(const std::string& name, std::size_t frequency,
                                        const Shape& shape) const {
  std::vector<Complex> values(Hdf5File::size_of(shape));
  file_.read(name, after(static_cast<std::int64_t>(frequency), Shape(shape.size())), after(1, shape),
             values.data());
  file_.check();
  return values;
}

PortWaves StoredPasses::waves(std::size_t pass, std::size_t frequency) const {
  const Shape shape{static_cast<std::int64_t>(ports_)};
  return {read(groups_[pass] + store + "/incident", frequency, shape),
          read(groups_[pass] + store + "/outgoing", frequency, shape)};
}

SpherePattern StoredPasses::sphere(std::size_t pass, std::size_t frequency) const {
  SpherePattern sphere{rings_[frequency], {}};
  std::vector<Complex> values(std::size_t{2} * sphere.rings * sphere.columns());
  file_.read(groups_[pass] + store + "/sphere", {samples_before(rings_, frequency), 0},
             {std::ssize(values) / 2, 2}, values.data());
  file_.check();
  for (std::size_t i = 0; i < values.size(); i += 2) sphere.samples.push_back({values[i], values[i + 1]});
  return sphere;
}

Pattern StoredPasses::pattern(std::size_t pass, std::size_t frequency) const {
  const FarFieldSettings& settings = layout_.settings;
  const std::string& group = groups_[pass];
  Pattern pattern{.sphere = sphere(pass, frequency)};
  file_.read(group + "/radiated_power", {static_cast<std::int64_t>(frequency)}, {1}, &pattern.radiated_power);
  const Shape angles{std::ssize(settings.theta), std::ssize(settings.phi)};
  const std::vector<Complex> theta = read(group + "/e_theta", frequency, angles);
  const std::vector<Complex> phi = read(group + "/e_phi", frequency, angles);
  for (std::size_t i = 0; i < theta.size(); ++i) pattern.fields.push_back({theta[i], phi[i]});
  for (const PointSet& set : layout_.point_sets) {
    Shape shape = set.shape;
    shape.push_back(3);
    std::ranges::copy(read(group + set.group + "/e", frequency, shape),
                      std::back_inserter(pattern.at_points.e));
    std::ranges::copy(read(group + set.group + "/h", frequency, shape),
                      std::back_inserter(pattern.at_points.h));
  }
  return pattern;
}

}  // namespace yeenest
