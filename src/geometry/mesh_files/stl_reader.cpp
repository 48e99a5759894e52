#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "src/base/text_file.hpp"
#include "src/geometry/mesh_files/binary_number.hpp"
#include "src/geometry/mesh_files/readers.hpp"
#include "src/geometry/mesh_files/single_precision.hpp"
#include "src/geometry/mesh_files/words.hpp"

namespace yeenest {
namespace {

constexpr std::size_t header_bytes = 84;  // the last four count the facets
constexpr std::size_t facet_bytes = 50;   // a normal, three corners, and two spare

/// Makes a face of the vertices from `first` on.
void add_facet(FaceList& faces, std::size_t first, const FilePlace& place) {
  std::vector<std::size_t> corners(faces.vertices.size() - first);
  std::iota(corners.begin(), corners.end(), first);
  faces.add_face(corners, place);
}

std::size_t promised_facets(std::string_view bytes) {
  if (bytes.size() < header_bytes) return 0;
  return static_cast<std::size_t>(binary_number(bytes.substr(header_bytes - 4, 4), NumberKind::natural));
}

/// A transfer in text mode puts a carriage return before each byte that looks like a line feed.
void refuse_if_sent_as_text(std::string_view bytes, std::size_t extra) {
  std::size_t pairs = 0;
  for (std::size_t at = bytes.find("\r\n"); at < bytes.size() - 2; at = bytes.find("\r\n", at + 1)) ++pairs;
  if (extra == 0 || pairs != extra || std::ranges::count(bytes, '\n') != static_cast<std::ptrdiff_t>(pairs))
    return;
  throw damaged({"byte", bytes.find("\r\n")},
                "it is binary, but its line ends were converted; copy it again");
}

FaceList read_binary(std::string_view bytes) {
  std::size_t count = promised_facets(bytes);
  if (bytes.size() < header_bytes + facet_bytes * count) {
    throw Flaw(fmt::format("is cut off or is not STL: it ends at byte {}, and its header promises {} bytes",
                           bytes.size(), header_bytes + facet_bytes * count));
  }
  // A program that writes to a pipe cannot go back to fill in the count.
  if (count == 0 && (bytes.size() - header_bytes) % facet_bytes == 0)
    count = (bytes.size() - header_bytes) / facet_bytes;
  require_triangle_count(count);
  const std::size_t end = header_bytes + facet_bytes * count;
  refuse_if_sent_as_text(bytes, bytes.size() - end);
  FaceList faces;
  faces.vertices.reserve(3 * count);
  for (std::size_t start = header_bytes; start < end; start += facet_bytes) {
    for (std::size_t at = start + 12; at < start + 48; at += 12) {
      const auto real = [&](int axis) {
        return binary_number(bytes.substr(at + 4 * axis, 4), NumberKind::real);
      };
      faces.vertices.push_back({real(0), real(1), real(2)});
    }
    add_facet(faces, faces.vertices.size() - 3, {"byte", start});
  }
  if (bytes.size() - end >= facet_bytes && bytes.find_first_not_of('\0', end) != std::string_view::npos)
    faces.omit("byte", {"byte", end}, fmt::format("after the header's {} facets", count), bytes.size() - end);
  return faces;
}

/// A name may hold keywords, and yet a whole solid may stand on one line.
void skip_name(std::string_view& line) {
  for (; !line.empty(); take_word(line)) {
    std::string_view rest = line;
    if (is_keyword(take_word(rest), "facet") && is_keyword(take_word(rest), "normal") && take_decimal(rest))
      return;
  }
}

bool is_comment(std::string_view word) {
  return word.starts_with('#') || word.starts_with(';') || word.starts_with("//");
}

class TextReader {
 public:
  TextReader(std::string_view text, MeshPrecision precision) : lines_(text), precision_(precision) {}

  FaceList read() && {
    while (const auto line = lines_.next()) {
      try {
        read_line(*line);
      } catch (const Flaw& flaw) {
        if (first_word(lines_.rest()).empty() && is_in_solid_ &&
            !starts_with_keyword(first_word(*line), "endsolid"))
          break;
        if (!sound_faces_) throw;
        faces_.keep_first(*sound_faces_);
        faces_.omit("damaged tail", tail_, fmt::format("it {}", flaw.what()));
        return std::move(faces_);
      }
    }
    if (is_in_solid_) throw cut_off(lines_.place(), "it does not end with endsolid");
    return std::move(faces_);
  }

 private:
  void read_line(std::string_view line) {
    if (!is_in_solid_ && has_solid_ && !sound_faces_) note_tail(line);
    for (std::string_view word; !(word = take_word(line)).empty() && !is_comment(word);) {
      if (is_keyword(word, "vertex")) {
        read_vertex(line);
      } else if (is_keyword(word, "facet")) {
        end_facet();
        is_in_solid_ = is_at_normal_ = has_facet_word_ = true;
        facet_ = lines_.place();
      } else if (is_keyword(word, "endloop") || is_keyword(word, "endfacet")) {
        if (corners() == 3) end_facet();
      } else if (starts_with_keyword(word, "solid") || starts_with_keyword(word, "endsolid")) {
        if (!is_in_solid_ || starts_with_keyword(word, "end")) end_facet();
        is_in_solid_ = starts_with_keyword(word, "solid");
        has_solid_ = true;
        skip_name(line);
      } else if (is_keyword(word, "color")) {
        while (take_decimal(line)) continue;
      } else if (!is_at_normal_ && !is_keyword(word, "outer") && !is_keyword(word, "loop")) {
        faces_.omit("unknown word", lines_.place(), quoted_word(word));
        if (!is_in_solid_) return;
      }
    }
  }

  /// Cases have run with files that go on after a solid with something other than a solid. Damage from there
  /// on costs only that tail.
  void note_tail(std::string_view line) {
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (line.empty() || starts_with_keyword(line, "solid")) return;
    sound_faces_ = faces_.size();
    tail_ = lines_.place();
  }

  void read_vertex(std::string_view& line) {
    if (has_facet_word_ ? corners() == 3 : first_word(line).empty()) {
      while (take_decimal(line)) continue;
      return faces_.omit("stray vertex line", lines_.place());
    }
    Vec3 vertex{};
    for (double& coordinate : vertex) {
      while (first_word(line).empty() && !lines_.rest().empty()) line = *lines_.next();
      const std::optional<Decimal> number = take_decimal(line);
      if (!number)
        throw damaged(lines_.place(),
                      "a vertex needs three numbers, and has " + quoted_word(first_word(line)));
      coordinate = coordinate_of(*number, precision_);
    }
    if (!facet_) facet_ = lines_.place();
    faces_.vertices.push_back(vertex);
    is_at_normal_ = false;
    if (!has_facet_word_ && corners() == 3) end_facet();
  }

  std::size_t corners() const { return faces_.vertices.size() - first_corner_; }

  void end_facet() {
    if (!facet_) return;
    // A vertex that strays between two facets harms neither.
    if (corners() < 3 && corners() > 0 && has_facet_word_)
      throw damaged(*facet_, fmt::format("a facet needs three vertices, and has {}", corners()));
    add_facet(faces_, first_corner_, *facet_);
    first_corner_ = faces_.vertices.size();
    facet_.reset();
    is_at_normal_ = has_facet_word_ = false;
  }

  Lines lines_;
  MeshPrecision precision_;
  FaceList faces_;
  bool has_solid_ = false;
  bool is_in_solid_ = false;
  bool is_at_normal_ = false;       // which is of no use, and often no number
  std::optional<FilePlace> facet_;  // where the open facet starts
  bool has_facet_word_ = false;
  std::size_t first_corner_ = 0;
  std::optional<std::size_t> sound_faces_;  // those before the tail
  FilePlace tail_;
};

}  // namespace

/// A binary file may start with "solid" too, but its count of facets has a zero byte.
FaceList read_stl(std::string_view bytes, MeshPrecision precision) {
  if (bytes.size() == header_bytes + facet_bytes * promised_facets(bytes)) return read_binary(bytes);
  const std::string text = decode_text(std::string(bytes));
  const std::size_t zero = text.find('\0');
  const bool is_text = zero >= header_bytes && text.find_first_not_of('\0', zero) == std::string::npos;
  return is_text ? TextReader(text, precision).read() : read_binary(bytes);
}

}  // namespace yeenest
