#pragma once

#include <vector>

#include "src/geometry/mesh_files/binary_number.hpp"
#include "src/geometry/mesh_files/words.hpp"

namespace yeenest {

struct PlyType {
  NumberKind kind = NumberKind::real;
  std::size_t bytes = 0;  ///< 0 for an unknown type, which only text can have
};

struct PlyProperty {
  std::string name;  ///< in lower case, as is an element's
  PlyType type;
  std::optional<PlyType> length;  ///< of a list
  FilePlace place;
};

struct PlyElement {
  std::string name;
  std::size_t count = 0;
  FilePlace place;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  std::optional<std::endian> byte_order;  ///< none for text
  std::vector<PlyElement> elements;
};

/// Whether the header says so. Any other file is text, and may need decoding.
bool is_binary_ply(std::string_view bytes);

/// Takes the lines up to `end_header`. Throws Flaw.
PlyHeader read_ply_header(Lines& lines);

}  // namespace yeenest
