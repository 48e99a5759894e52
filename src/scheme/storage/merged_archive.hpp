#pragma once

#include <map>

#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// Joins the keyed rows of several parts that use one name, so that a rank may have any number of such parts,
/// but at least one. Their entries are read or written in finish(), and must stay valid until then.
class MergedArchive : public Archive {
 public:
  explicit MergedArchive(Archive& archive) : archive_(archive) {}

  bool is_restoring() const override { return archive_.is_restoring(); }
  bool lacks(const std::string& name) const override { return archive_.lacks(name); }
  void shared(const std::string& name, std::vector<double>& values) override {
    archive_.shared(name, values);
  }
  void keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
             const Entry& entry) override;
  void lattices(const std::string& name, Precision precision, const std::vector<Sites>& lattices) override {
    archive_.lattices(name, precision, lattices);
  }

  /// Collective.
  void finish();

 private:
  struct Rows {
    std::size_t width = 0;
    std::vector<SiteKey> keys;
    std::vector<std::size_t> starts;  // of each part among the keys
    std::vector<Entry> entries;
  };

  Archive& archive_;
  std::map<std::string, Rows> rows_;
};

}  // namespace yeenest
