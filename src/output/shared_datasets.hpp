#pragma once

#include <memory>

#include "src/output/hdf5_file.hpp"
#include "src/output/raw_file.hpp"
#include "src/output/stripes.hpp"

/// Datasets whose values are spread over the ranks. All functions are collective.
namespace yeenest {

struct Dataset {
  std::string name;
  Element element = Element::float64;
  Shape shape;

  std::int64_t bytes() const { return Hdf5File::size_of(shape) * element_bytes(element); }
};

/// Writes what is small, and the same on all ranks.
using Describe = std::function<void(Hdf5File&)>;

/// The root alone makes an HDF5 file with room for the datasets, and closes it. Any rank may then fill them
/// through a RawFile. Returns their places, which start at multiples of 8. Throws RunError.
std::vector<Extent> lay_out_file(const std::filesystem::path& path, const Communicator& ranks,
                                 const Describe& describe, const std::vector<Dataset>& datasets);

/// Closes the file on all ranks. Throws RunError if any has failed to write.
void finish_writing(RawFile& file, const std::filesystem::path& path, const Communicator& ranks);

/// One rank's box of one dataset. Its values are made when their turn comes, and dropped once they have gone.
struct Share {
  using Bytes = std::shared_ptr<const std::byte>;

  std::size_t dataset = 0;
  Patch patch;  ///< counted from the dataset's start
  std::function<Bytes()> values;
};

template <class Value>
Share::Bytes bytes_of(std::vector<Value> values) {
  const auto owner = std::make_shared<std::vector<Value>>(std::move(values));
  return {owner, std::as_bytes(std::span(*owner)).data()};
}

struct SharedDatasets {
  std::vector<Dataset> datasets;
  std::vector<Share> shares;

  /// As a new file, with no more collective calls for many datasets than for one. Throws RunError.
  void write_file(const std::filesystem::path& path, const Communicator& ranks,
                  const Describe& describe) const;

  /// Into a file that all ranks have open.
  void add_to(Hdf5File& file) const;
};

}  // namespace yeenest
