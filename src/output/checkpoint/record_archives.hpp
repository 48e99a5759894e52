#pragma once

#include "src/output/checkpoint/seal.hpp"
#include "src/output/shared_datasets.hpp"
#include "src/scheme/storage/archive.hpp"

/// State as the records of a checkpoint of format 2. Lattices of one name lie end to end in one record, each
/// as [part, z, y, x]. Keyed rows lie beside a list of their keys.
namespace yeenest {

class SavingArchive : public Archive {
 public:
  /// Gets each record, with this rank's patches counted from its start.
  using Store = std::function<void(const Dataset&, std::vector<Patch>, const Stripes::Copy&)>;

  SavingArchive(const Communicator& ranks, Store store) : ranks_(ranks), store_(std::move(store)) {}

  bool is_restoring() const override { return false; }
  bool lacks(const std::string& /*name*/) const override { return false; }
  void shared(const std::string& name, std::vector<double>& values) override;
  void keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
             const Entry& entry) override;
  void lattices(const std::string& name, Precision precision, const std::vector<Sites>& lattices) override;

 private:
  Communicator ranks_;
  Store store_;
};

/// Each call reads its records once, and throws InputError if they cannot be read or are damaged.
class RestoringArchive : public Archive {
 public:
  RestoringArchive(const std::filesystem::path& path, const Communicator& ranks, Records records)
      : path_(path), ranks_(ranks), records_(std::move(records)), file_(path, RawFile::Mode::read) {}

  bool is_restoring() const override { return true; }
  bool lacks(const std::string& name) const override;
  void shared(const std::string& name, std::vector<double>& values) override;
  void keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
             const Entry& entry) override;
  void lattices(const std::string& name, Precision precision, const std::vector<Sites>& lattices) override;

 private:
  InputError lack_of(const std::string& name) const;
  const Record& record(const std::string& name) const;
  void load(const std::string& name, std::vector<Patch> patches, const Stripes::Copy& give);
  void load_stretch(const std::string& name, std::int64_t start, std::span<std::byte> values);
  std::vector<std::int64_t> positions_of(const std::string& name, std::int64_t total,
                                         const std::vector<SiteKey>& keys);

  std::filesystem::path path_;
  Communicator ranks_;
  Records records_;
  RawFile file_;
};

/// Writes all of a checkpoint but its seal, and returns the records for that. It calls `state` twice: for the
/// sizes, and for the values. Collective. Throws RunError.
Records write_records(const std::filesystem::path& path, const Communicator& ranks, const Describe& describe,
                      const std::function<void(Archive&)>& state);

}  // namespace yeenest
