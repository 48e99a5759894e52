#include "src/scheme/storage/merged_archive.hpp"

#include <algorithm>

namespace yeenest {

void MergedArchive::keyed(const std::string& name, const std::vector<SiteKey>& keys, std::size_t width,
                          const Entry& entry) {
  Rows& rows = rows_[name];
  rows.width = width;
  rows.starts.push_back(rows.keys.size());
  rows.keys.insert(rows.keys.end(), keys.begin(), keys.end());
  rows.entries.push_back(entry);
}

void MergedArchive::finish() {
  for (const auto& named : rows_) {
    const Rows& rows = named.second;
    archive_.keyed(named.first, rows.keys, rows.width, [&](std::size_t row, std::size_t column) -> double& {
      const auto part = std::ranges::upper_bound(rows.starts, row) - rows.starts.begin() - 1;
      return rows.entries[part](row - rows.starts[part], column);
    });
  }
  rows_.clear();
}

}  // namespace yeenest
