#include "src/output/fields/view_layout.hpp"

#include "src/base/notation.hpp"
#include "src/output/names.hpp"

namespace yeenest {
namespace {

/// The materials of a slab: found for the first array that needs them, and kept until the last has them.
class SlabMaterials {
 public:
  SlabMaterials(const Scene& scene, int grid, const IndexBox& slab)
      : scene_(scene), grid_(grid), slab_(slab) {}

  const IndexBox& slab() const { return slab_; }
  void expect_use() { ++uses_; }

  template <class Pick>
  auto use(Pick pick) {
    if (cells_.empty()) cells_ = cell_materials(scene_, grid_, slab_);
    auto values = picked(cells_, pick);
    if (--uses_ == 0) cells_ = std::vector<CellMaterial>();
    return values;
  }

 private:
  const Scene& scene_;
  int grid_;
  IndexBox slab_;
  std::vector<CellMaterial> cells_;
  int uses_ = 0;
};

}  // namespace

ViewLayout::ViewLayout(const Hierarchy& hierarchy, const std::vector<ViewPart>& parts, std::string top,
                       Naming naming, bool is_packed)
    : hierarchy_(hierarchy),
      parts_(parts),
      top_(std::move(top)),
      naming_(naming),
      unpacked_(is_packed ? std::min<std::size_t>(1, parts.size()) : parts.size()),
      starts_(unpacked_ + 1) {
  for (std::size_t part = unpacked_; part < parts.size(); ++part) {
    Starts next = starts_.back();
    next.cell += parts[part].cells.count();
    for (const int a : axes) next.line[a] += std::ssize(parts[part].lines[a]);
    starts_.push_back(next);
  }
}

std::string ViewLayout::group_of(std::size_t part) const {
  if (is_packed(part)) return top_ + "/subgrids";
  return top_ +
         (naming_ == Naming::regions ? "/regions/" + path_part(region(part)) : "/" + std::to_string(part));
}

ViewLayout::Place ViewLayout::place_of(std::size_t part, const std::string& array) const {
  const std::string dataset = group_of(part) + "/" + array;
  if (is_packed(part)) return {dataset, {starts_.back().cell}, starts_[part].cell};
  return {dataset, parts_[part].shape(), std::nullopt};
}

ViewLayout::Place ViewLayout::place_of_lines(std::size_t part, int axis) const {
  const std::string dataset = group_of(part) + "/" + axis_name(axis);
  if (is_packed(part)) return {dataset, {starts_.back().line[axis]}, starts_[part].line[axis]};
  return {dataset, {std::ssize(parts_[part].lines[axis])}, std::nullopt};
}

void ViewLayout::describe(Hdf5File& file) const {
  for (std::size_t part = 0; part < unpacked_; ++part)
    write_view_lines(file, group_of(part), hierarchy_, parts_[part]);
  if (unpacked_ < parts_.size()) describe_packed(file);
}

void ViewLayout::describe_packed(Hdf5File& file) const {
  std::vector<std::string> names;
  Shape shapes;
  Shape first_cells;
  std::array<std::vector<double>, 3> lines;
  for (std::size_t part = unpacked_; part < parts_.size(); ++part) {
    names.push_back(region(part));
    std::ranges::copy(parts_[part].shape(), std::back_inserter(shapes));
    first_cells.push_back(starts_[part].cell);
    for (const int a : axes) std::ranges::copy(parts_[part].lines[a], std::back_inserter(lines[a]));
  }
  const std::string group = group_of(unpacked_);
  file.put_texts(group + "/name", names);
  file.put(group + "/shape", {std::ssize(names), 3}, shapes.data());
  file.put(group + "/first_cell", first_cells);
  for (const int a : axes) file.put(group + "/" + axis_name(a), lines[a]);
}

std::size_t ViewLayout::add_datasets(SharedDatasets& shared, const std::string& array, Element element,
                                     std::optional<std::int64_t> layers) const {
  const std::size_t first = shared.datasets.size();
  for (std::size_t part = 0; part < std::min(unpacked_ + 1, parts_.size()); ++part) {
    const Place place = place_of(part, array);
    shared.datasets.push_back({place.dataset, element, layers ? after(*layers, place.shape) : place.shape});
  }
  return first;
}

Share ViewLayout::share_of(std::size_t first_dataset, Element element, std::size_t part, std::int64_t layer,
                           const IndexBox& cells) const {
  const IndexBox& whole = parts_[part].cells;
  const std::int64_t first =
      is_packed(part) ? layer * starts_.back().cell + starts_[part].cell : layer * whole.count();
  const std::int64_t size = element_bytes(element);
  return {first_dataset + std::min(part, unpacked_), patch_of(cells, whole, first * size, size), {}};
}

void ViewLayout::add_array(SharedDatasets& shared, const std::string& array, Element element,
                           std::optional<std::int64_t> layers, const Values& values) const {
  const std::size_t first = add_datasets(shared, array, element, layers);
  const auto common = std::make_shared<Values>(values);
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    for (std::int64_t layer = 0; layer < layers.value_or(1) && !parts_[part].own.empty(); ++layer) {
      Share& share = shared.shares.emplace_back(share_of(first, element, part, layer, parts_[part].own));
      share.values = [common, part, layer] { return (*common)(part, layer); };
    }
  }
}

void ViewLayout::add_materials(SharedDatasets& shared, const Scene& scene) const {
  std::vector<std::pair<std::size_t, std::shared_ptr<SlabMaterials>>> slabs;
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    for (const IndexBox& slab : parts_[part].own.slabs(2))
      slabs.emplace_back(part, std::make_shared<SlabMaterials>(scene, parts_[part].grid, slab));
  }
  for_each_material_array([&](const char* array, auto pick) {
    const Element element = element_of<decltype(pick(CellMaterial{}))>();
    const std::size_t first = add_datasets(shared, array, element, std::nullopt);
    for (const auto& [part, materials] : slabs) {
      materials->expect_use();
      Share& share = shared.shares.emplace_back(share_of(first, element, part, 0, materials->slab()));
      share.values = [slab = materials, pick] { return bytes_of(slab->use(pick)); };
    }
  });
}

}  // namespace yeenest
