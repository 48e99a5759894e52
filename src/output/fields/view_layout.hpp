#pragma once

#include "src/output/fields/field_view.hpp"
#include "src/output/shared_datasets.hpp"

namespace yeenest {

/// Where the parts of a view lie in a file. Each has a group with arrays over [z, y, x]. Or, so that the
/// count of datasets does not grow with the model, all but the root's are packed end to end in the group
/// "subgrids".
class ViewLayout {
 public:
  /// In the results a group is named after its region, and in a series by the number of its part.
  enum class Naming { regions, numbers };

  /// Where a part's values are.
  struct Place {
    std::string dataset;
    Shape shape;                        ///< of the whole dataset
    std::optional<std::int64_t> first;  ///< in a packed one
  };

  /// An array's values on a part's own cells, with x running fastest.
  using Values = std::function<Share::Bytes(std::size_t part, std::int64_t layer)>;

  ViewLayout(const Hierarchy& hierarchy, const std::vector<ViewPart>& parts, std::string top, Naming naming,
             bool is_packed);

  const std::vector<ViewPart>& parts() const { return parts_; }
  const std::string& region(std::size_t part) const { return hierarchy_[parts_[part].grid].name; }
  std::string group_of(std::size_t part) const;
  Place place_of(std::size_t part, const std::string& array) const;
  Place place_of_lines(std::size_t part, int axis) const;

  /// The lines and names of the parts, and the table of those that are packed. Collective.
  void describe(Hdf5File& file) const;

  /// With `layers`, the array has a first axis of that length.
  void add_array(SharedDatasets& shared, const std::string& array, Element element,
                 std::optional<std::int64_t> layers, const Values& values) const;
  void add_materials(SharedDatasets& shared, const Scene& scene) const;

 private:
  struct Starts {
    std::int64_t cell = 0;
    std::array<std::int64_t, 3> line{};
  };

  bool is_packed(std::size_t part) const { return part >= unpacked_; }
  void describe_packed(Hdf5File& file) const;

  /// Returns the number of the first. The packed parts share the last.
  std::size_t add_datasets(SharedDatasets& shared, const std::string& array, Element element,
                           std::optional<std::int64_t> layers) const;
  Share share_of(std::size_t first_dataset, Element element, std::size_t part, std::int64_t layer,
                 const IndexBox& cells) const;

  const Hierarchy& hierarchy_;
  const std::vector<ViewPart>& parts_;
  std::string top_;
  Naming naming_;
  std::size_t unpacked_;        // so many parts have groups of their own
  std::vector<Starts> starts_;  // of each part among the packed ones, and then their totals
};

}  // namespace yeenest
