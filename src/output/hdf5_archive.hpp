#pragma once

#include "src/output/hdf5_file.hpp"
#include "src/scheme/storage/archive.hpp"

namespace yeenest {

/// State in an HDF5 file: lattices as [part, z, y, x], and keyed rows beside a list of their keys.
class Hdf5Archive : public Archive {
 public:
  Hdf5Archive(Hdf5File& file, bool is_restoring) : file_(file), is_restoring_(is_restoring) {}

  bool is_restoring() const override { return is_restoring_; }
  bool lacks(const std::string& name) const override { return is_restoring_ && !file_.has(name); }
  void shared(const std::string& name, std::vector<double>& values) override;
  void keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
             const Entry& entry) override;
  void lattice(const std::string& name, const IndexBox& whole, int parts, Precision precision,
               const std::vector<Piece>& pieces) override;

 private:
  void save_rows(const std::string& name, const std::vector<SiteKey>& keys, std::int64_t width,
                 const Entry& entry);
  void restore_rows(const std::string& name, const std::vector<SiteKey>& keys, std::int64_t width,
                    const Entry& entry);

  template <class Real>
  void transfer(const std::string& name, const IndexBox& whole, const Piece& piece, Real* values);

  Hdf5File& file_;
  bool is_restoring_;
};

}  // namespace yeenest
