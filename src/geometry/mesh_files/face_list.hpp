#pragma once

#include <span>

#include "src/geometry/mesh_files/flaw.hpp"
#include "yeenest/case.hpp"

namespace yeenest {

/// What a reader finds in a mesh file: polygons, and a tally of what it has to leave out.
class FaceList {
 public:
  std::vector<Vec3> vertices;

  /// Whether the file's faces are known to meet at vertices of the same number.
  bool shares_vertices = false;

  /// Takes positions in `vertices`, and leaves out a point or a line. Throws Flaw if a corner is not finite.
  void add_face(std::span<const std::size_t> corners, const FilePlace& place);
  void keep_first(std::size_t faces);

  std::size_t size() const { return starts_.size() - 1; }
  std::size_t triangle_count() const { return corners_.size() - 2 * size(); }
  std::span<const std::size_t> operator[](std::size_t face) const {
    return std::span(corners_).subspan(starts_[face], starts_[face + 1] - starts_[face]);
  }

  /// `kind` is a noun that takes an "s". The first of each kind is shown, with its `detail` if it has one.
  void omit(const std::string& kind, const FilePlace& place, std::string_view detail = "",
            std::size_t count = 1);
  std::vector<std::string> omissions() const;

 private:
  struct Omission {
    std::string kind;
    std::string first;
    std::size_t count = 0;
  };

  std::vector<std::size_t> corners_;
  std::vector<std::size_t> starts_{0};
  std::vector<Omission> omissions_;
};

/// Throws Flaw if there are more than the limit.
void require_triangle_count(std::size_t triangles);

}  // namespace yeenest
