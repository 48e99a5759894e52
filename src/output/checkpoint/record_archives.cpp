#include "src/output/checkpoint/record_archives.hpp"

#include <cstring>

#include "decomposition/directory.hpp"
#include "decomposition/invariant.hpp"

namespace yeenest {
namespace {

constexpr std::int64_t key_bytes = key_words * sizeof(int);
constexpr std::int64_t entry_bytes = sizeof(double);

/// Copies between a message and the values that `value_at` gives by their number within it.
template <class Value, class ValueAt>
void copy_values(std::span<std::byte> bytes, bool is_restoring, ValueAt value_at) {
  for (std::size_t i = 0; i < bytes.size() / sizeof(Value); ++i) {
    Value* value = &value_at(static_cast<std::int64_t>(i));
    std::byte* stored = &bytes[i * sizeof(Value)];
    is_restoring ? std::memcpy(value, stored, sizeof(Value)) : std::memcpy(stored, value, sizeof(Value));
  }
}

/// `first` counts bytes from the start of row 0.
void copy_entries(const Archive::Entry& entry, std::int64_t width, std::int64_t first,
                  std::span<std::byte> bytes, bool is_restoring) {
  copy_values<double>(bytes, is_restoring, [&](std::int64_t i) -> double& {
    const std::int64_t number = first / entry_bytes + i;
    return entry(number / width, number % width);
  });
}

/// This rank's pieces of lattices that lie end to end.
struct PackedLattices {
  PackedLattices(Precision precision, const std::vector<Archive::Sites>& lattices) {
    const int size = value_bytes(precision);
    for (const Archive::Sites& lattice : lattices) {
      for (const Archive::Piece& piece : lattice.pieces) {
        pieces.push_back(&piece);
        patches.push_back(
            patch_of(piece.sites, lattice.whole, (values + piece.part * lattice.whole.count()) * size, size));
      }
      values += lattice.parts * lattice.whole.count();
    }
  }

  Stripes::Copy copier(bool is_restoring) const {
    return [this, is_restoring](std::size_t index, std::int64_t first, std::span<std::byte> bytes) {
      const Archive::Piece& piece = *pieces[index];
      piece.array->visit([&]<class Real>(Real* array) {
        const std::int64_t number = first / std::int64_t{sizeof(Real)};
        const std::int64_t row = number / piece.sites.size(0);
        Real* start = array + piece.offset + number % piece.sites.size(0) * piece.stride[0] +
                      row % piece.sites.size(1) * piece.stride[1] +
                      row / piece.sites.size(1) * piece.stride[2];
        copy_values<Real>(bytes, is_restoring,
                          [&](std::int64_t i) -> Real& { return start[i * piece.stride[0]]; });
      });
    };
  }

  std::vector<const Archive::Piece*> pieces;
  std::vector<Patch> patches;
  std::int64_t values = 0;
};

Stripes::Copy taking_from(std::span<const std::byte> values) {
  return [values](std::size_t /*patch*/, std::int64_t first, std::span<std::byte> bytes) {
    std::memcpy(bytes.data(), &values[first], bytes.size());
  };
}

std::vector<Patch> placed_in(const Record& record, std::vector<Patch> patches) {
  for (Patch& patch : patches) patch.start += record.place.start;
  return patches;
}

}  // namespace

void SavingArchive::shared(const std::string& name, std::vector<double>& values) {
  const std::int64_t own = ranks_.is_root() ? std::ssize(values) : 0;
  store_({name, Element::float64, {ranks_.sum(own)}}, {{0, own * entry_bytes}},
         taking_from(std::as_bytes(std::span(values))));
}

void SavingArchive::keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
                          const Entry& entry) {
  const std::int64_t own = std::ssize(keys);
  const std::int64_t total = width == 0 ? 0 : ranks_.sum(own);
  if (total == 0) return;
  const std::int64_t below = ranks_.sum_below(own);
  const auto columns = static_cast<std::int64_t>(width);
  std::vector<int> words;
  for (const SiteKey& key : keys) append_key(words, key);
  store_({name + "/keys", Element::int32, {total, key_words}}, {{below * key_bytes, own * key_bytes}},
         taking_from(std::as_bytes(std::span(words))));
  store_({name + "/rows", Element::float64, {total, columns}},
         {{below * columns * entry_bytes, own * columns * entry_bytes}},
         [&](std::size_t /*patch*/, std::int64_t first, std::span<std::byte> bytes) {
           copy_entries(entry, columns, first, bytes, false);
         });
}

void SavingArchive::lattices(const std::string& name, Precision precision,
                             const std::vector<Sites>& lattices) {
  if (lattices.empty()) return;
  const PackedLattices packed(precision, lattices);
  store_({name, precision == Precision::float32 ? Element::float32 : Element::float64, {packed.values}},
         packed.patches, packed.copier(false));
}

bool RestoringArchive::lacks(const std::string& name) const {
  const auto within = records_.lower_bound(name + "/");
  return !records_.contains(name) && (within == records_.end() || !within->first.starts_with(name + "/"));
}

InputError RestoringArchive::lack_of(const std::string& name) const {
  return damaged_checkpoint(path_, "it lacks all or part of " + name);
}

const Record& RestoringArchive::record(const std::string& name) const {
  if (!records_.contains(name)) throw lack_of(name);
  return records_.at(name);
}

void RestoringArchive::load(const std::string& name, std::vector<Patch> patches, const Stripes::Copy& give) {
  const Record& stored = record(name);
  std::uint64_t checksum = 0;
  Stripes(ranks_).read({stored.place}, placed_in(stored, std::move(patches)), give,
                       [&](std::size_t /*extent*/, std::int64_t start, std::span<std::byte> bytes) {
                         file_.read(start, bytes);
                         checksum += checksum_of(start, bytes);
                       });
  compare_checksum(ranks_, path_, file_, checksum, stored.checksum);
}

void RestoringArchive::load_stretch(const std::string& name, std::int64_t start,
                                    std::span<std::byte> values) {
  load(name, {{start, std::ssize(values)}},
       [&](std::size_t /*patch*/, std::int64_t first, std::span<std::byte> bytes) {
         std::memcpy(&values[first], bytes.data(), bytes.size());
       });
}

void RestoringArchive::shared(const std::string& name, std::vector<double>& values) {
  const std::int64_t count = record(name).place.bytes / entry_bytes;
  values.resize(ranks_.is_root() ? count : 0);
  load_stretch(name, 0, std::as_writable_bytes(std::span(values)));
  ranks_.broadcast(values, 0);
}

std::vector<std::int64_t> RestoringArchive::positions_of(const std::string& name, std::int64_t total,
                                                         const std::vector<SiteKey>& keys) {
  const std::int64_t first = total * ranks_.rank() / ranks_.size();
  std::vector<SiteKey> slice(total * (ranks_.rank() + 1) / ranks_.size() - first);
  std::vector<int> words(slice.size() * key_words);
  load_stretch(name + "/keys", first * key_bytes, std::as_writable_bytes(std::span(words)));
  for (std::size_t i = 0; i < slice.size(); ++i) slice[i] = key_at(&words[i * key_words]);
  std::vector<std::int64_t> positions = find_positions(ranks_, slice, first, keys);
  if (ranks_.any(std::ranges::count(positions, -1) > 0)) throw lack_of(name);
  return positions;
}

void RestoringArchive::keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
                             const Entry& entry) {
  if (width == 0 || !ranks_.any(!keys.empty())) return;
  const auto columns = static_cast<std::int64_t>(width);
  const std::int64_t row_bytes = columns * entry_bytes;
  const std::int64_t total = record(name + "/keys").place.bytes / key_bytes;
  if (record(name + "/rows").place.bytes != total * row_bytes) throw lack_of(name);
  const std::vector<std::int64_t> positions = positions_of(name, total, keys);

  // Rows that follow each other both here and in the file are one patch.
  std::vector<Patch> patches;
  std::vector<std::int64_t> first_rows;
  for (std::int64_t row = 0; row < std::ssize(keys); ++row) {
    if (row == 0 || positions[row] != positions[row - 1] + 1) {
      patches.push_back({positions[row] * row_bytes, 0});
      first_rows.push_back(row);
    }
    patches.back().row_bytes += row_bytes;
  }
  load(name + "/rows", std::move(patches),
       [&](std::size_t patch, std::int64_t first, std::span<std::byte> bytes) {
         copy_entries(entry, columns, first_rows[patch] * row_bytes + first, bytes, true);
       });
}

void RestoringArchive::lattices(const std::string& name, Precision precision,
                                const std::vector<Sites>& lattices) {
  if (lattices.empty()) return;
  const PackedLattices packed(precision, lattices);
  if (record(name).place.bytes != packed.values * value_bytes(precision)) throw lack_of(name);
  load(name, packed.patches, packed.copier(true));
}

Records write_records(const std::filesystem::path& path, const Communicator& ranks, const Describe& describe,
                      const std::function<void(Archive&)>& state) {
  std::vector<Dataset> datasets;
  SavingArchive survey(
      ranks, [&](const Dataset& dataset, const auto&... /*values*/) { datasets.push_back(dataset); });
  state(survey);
  const std::vector<Extent> places = lay_out_file(path, ranks, describe, datasets);
  Records records;
  for (std::size_t i = 0; i < datasets.size(); ++i) records[datasets[i].name].place = places[i];

  RawFile file(path, RawFile::Mode::update);
  SavingArchive archive(
      ranks, [&](const Dataset& dataset, std::vector<Patch> patches, const Stripes::Copy& take) {
        Record& record = records[dataset.name];
        ensure(record.place.bytes == dataset.bytes(), "saving the state does not change its size");
        std::uint64_t checksum = 0;
        Stripes(ranks).write({record.place}, placed_in(record, std::move(patches)), take,
                             [&](std::size_t /*extent*/, std::int64_t start, std::span<std::byte> bytes) {
                               file.write(start, bytes);
                               checksum += checksum_of(start, bytes);
                             });
        record.checksum = ranks.wrapping_sum(checksum);
      });
  state(archive);
  finish_writing(file, path, ranks);
  return records;
}

}  // namespace yeenest
