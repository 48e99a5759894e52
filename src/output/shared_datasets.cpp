#include "src/output/shared_datasets.hpp"

#include <fmt/format.h>

#include <cstring>
#include <map>

#include "src/base/agree.hpp"

namespace yeenest {
namespace {

/// `places` are those of the datasets, and `extents` cover them.
void write_shares(const Communicator& ranks, const std::vector<Share>& shares,
                  const std::vector<Extent>& places, const std::vector<Extent>& extents,
                  const Stripes::Transfer& store) {
  std::vector<Patch> patches;
  for (const Share& share : shares) patches.emplace_back(share.patch).start += places[share.dataset].start;
  std::map<std::size_t, Share::Bytes> under_way;
  const auto take = [&](std::size_t share, std::int64_t first, std::span<std::byte> bytes) {
    Share::Bytes& values = under_way[share];
    if (first == 0) values = shares[share].values();
    std::memcpy(bytes.data(), values.get() + first, bytes.size());
    if (first + std::ssize(bytes) == patches[share].bytes()) under_way.erase(share);
  };
  Stripes(ranks).write(extents, patches, take, store);
}

/// Ascending, with those that touch as one.
std::vector<Extent> joined(std::vector<Extent> places) {
  std::erase_if(places, [](const Extent& place) { return place.bytes == 0; });
  std::ranges::sort(places, {}, &Extent::start);
  std::vector<Extent> extents;
  for (const Extent& place : places) {
    if (extents.empty() || extents.back().end() != place.start) extents.push_back({place.start, 0});
    extents.back().bytes += place.bytes;
  }
  return extents;
}

}  // namespace

std::vector<Extent> lay_out_file(const std::filesystem::path& path, const Communicator& ranks,
                                 const Describe& describe, const std::vector<Dataset>& datasets) {
  std::vector<double> starts;  // exact up to 9 PB
  agree_on_root<RunError>(ranks, [&] {
    Hdf5File file(path, Hdf5File::Mode::lay_out, Communicator::self());
    describe(file);
    for (const auto& [name, element, shape] : datasets)
      starts.push_back(static_cast<double>(file.reserve(name, element, shape)));
    file.close();
  });
  ranks.broadcast(starts, 0);
  std::vector<Extent> places(datasets.size());
  std::ranges::transform(datasets, starts, places.begin(), [](const Dataset& dataset, double start) {
    return Extent{static_cast<std::int64_t>(start), dataset.bytes()};
  });
  return places;
}

void finish_writing(RawFile& file, const std::filesystem::path& path, const Communicator& ranks) {
  file.close();
  if (const std::optional<std::string> cause = ranks.first(file.failure()))
    throw RunError(fmt::format("{}: cannot be written: {}", path.string(), *cause));
}

void SharedDatasets::write_file(const std::filesystem::path& path, const Communicator& ranks,
                                const Describe& describe) const {
  const std::vector<Extent> places = lay_out_file(path, ranks, describe, datasets);
  RawFile file(path, RawFile::Mode::update);
  write_shares(ranks, shares, places, joined(places),
               [&](std::size_t /*extent*/, std::int64_t start, std::span<std::byte> bytes) {
                 file.write(start, bytes);
               });
  finish_writing(file, path, ranks);
}

void SharedDatasets::add_to(Hdf5File& file) const {
  // The stripes are cut as if the datasets lay end to end, and never through a value.
  std::vector<Extent> places;
  std::int64_t end = 0;
  for (const Dataset& dataset : datasets) {
    file.create(dataset.name, dataset.element, dataset.shape);
    const std::int64_t size = element_bytes(dataset.element);
    end = places.emplace_back(Extent{(end + size - 1) / size * size, dataset.bytes()}).end();
  }
  write_shares(file.ranks(), shares, places, places,
               [&](std::size_t index, std::int64_t start, std::span<std::byte> bytes) {
                 const Dataset& dataset = datasets[index];
                 file.write_stretch(dataset.name, dataset.element, dataset.shape, start - places[index].start,
                                    bytes);
               });
}

}  // namespace yeenest
