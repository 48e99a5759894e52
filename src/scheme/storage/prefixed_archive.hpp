#pragma once

#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// Keeps a second copy of some state under names of its own.
class PrefixedArchive : public Archive {
 public:
  PrefixedArchive(Archive& archive, std::string prefix) : archive_(archive), prefix_(std::move(prefix)) {}

  bool is_restoring() const override { return archive_.is_restoring(); }
  bool lacks(const std::string& name) const override { return archive_.lacks(prefix_ + name); }
  void shared(const std::string& name, std::vector<double>& values) override {
    archive_.shared(prefix_ + name, values);
  }
  void keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
             const Entry& entry) override {
    archive_.keyed(prefix_ + name, keys, width, entry);
  }
  void lattices(const std::string& name, Precision precision, const std::vector<Sites>& lattices) override {
    archive_.lattices(prefix_ + name, precision, lattices);
  }

 private:
  Archive& archive_;
  std::string prefix_;
};

}  // namespace yeenest
