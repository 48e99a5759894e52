#pragma once

#include "src/output/hdf5_file.hpp"
#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// Restores a checkpoint of format 1: a dataset for each lattice as [part, z, y, x], and keyed rows beside a
/// list of their keys. Each rank reads what it needs by itself.
class Format1Archive : public Archive {
 public:
  explicit Format1Archive(Hdf5File& file) : file_(file) {}

  bool is_restoring() const override { return true; }
  bool lacks(const std::string& name) const override;
  void shared(const std::string& name, std::vector<double>& values) override;
  void keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
             const Entry& entry) override;
  void lattices(const std::string& name, Precision precision, const std::vector<Sites>& lattices) override;

 private:
  void restore_rows(const std::string& name, const std::vector<SiteKey>& keys, std::int64_t width,
                    const Entry& entry);

  template <class Real>
  void restore_piece(const std::string& name, const IndexBox& whole, const Piece& piece, Real* values);

  Hdf5File& file_;
};

}  // namespace yeenest
