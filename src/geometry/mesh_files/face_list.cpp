#include "src/geometry/mesh_files/face_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "src/base/limits.hpp"
#include "src/base/text.hpp"
#include "src/base/units.hpp"

namespace yeenest {

void FaceList::add_face(std::span<const std::size_t> corners, const FilePlace& place) {
  if (corners.size() < 3)
    return omit(std::array{"empty face", "point", "line element"}[corners.size()], place);
  for (const std::size_t corner : corners) {
    // Within this range, volumes and their squares stay finite too.
    const auto is_in_range = [](double value) {
      return std::abs(value) <= std::numeric_limits<float>::max();
    };
    if (!std::ranges::all_of(vertices[corner], is_in_range)) {
      const auto [x, y, z] = vertices[corner];
      throw damaged(place, fmt::format("the corner [{}, {}, {}] is not finite, or is past 3.4e38", x, y, z));
    }
  }
  corners_.insert(corners_.end(), corners.begin(), corners.end());
  starts_.push_back(corners_.size());
}

void FaceList::keep_first(std::size_t faces) {
  starts_.resize(faces + 1);
  corners_.resize(starts_.back());
}

void FaceList::omit(const std::string& kind, const FilePlace& place, std::string_view detail,
                    std::size_t count) {
  if (const auto known = std::ranges::find(omissions_, kind, &Omission::kind); known != omissions_.end()) {
    known->count += count;
  } else {
    omissions_.push_back({kind, place.text() + (detail.empty() ? "" : ": " + printable(detail)), count});
  }
}

std::vector<std::string> FaceList::omissions() const {
  std::vector<std::string> texts;
  texts.reserve(omissions_.size());
  for (const auto& [kind, first, count] : omissions_) {
    texts.push_back(fmt::format("{} {}{} {})", with_separators(static_cast<long long>(count)), kind,
                                count == 1 ? " (at" : "s (from", first));
  }
  return texts;
}

void require_triangle_count(std::size_t triangles) {
  if (triangles <= limits::triangles) return;
  throw Flaw(fmt::format("has {} triangles; the limit is {}",
                         with_separators(static_cast<long long>(triangles)),
                         with_separators(limits::triangles)));
}

}  // namespace yeenest
