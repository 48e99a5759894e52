#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/base/text_file.hpp"
#include "src/geometry/mesh_files/ply_header.hpp"
#include "src/geometry/mesh_files/readers.hpp"
#include "src/geometry/mesh_files/single_precision.hpp"

namespace yeenest {
namespace {

constexpr const char* too_short = "it has less than its header promises";

/// The values of a text. Each item starts on a new line, and may go on in the next.
class TextBody {
 public:
  TextBody(Lines lines, MeshPrecision precision) : lines_(lines), precision_(precision) {}

  FilePlace place() const { return lines_.place(); }
  static bool can_read(const PlyProperty& /*property*/) { return true; }

  void start_item() {
    while (first_word(line_).empty()) {
      if (lines_.rest().empty()) throw odd_line_ ? misfit() : cut_off(place(), too_short);
      line_ = *lines_.next();
    }
  }

  double next(const PlyType& type) {
    if (const FilePlace start = place(); first_word(line_).empty()) {
      start_item();
      odd_line_ = odd_line_.value_or(start);
      has_wrapped_ = true;
    }
    const std::optional<Decimal> number = take_decimal(line_);
    if (!number) throw damaged(place(), quoted_word(first_word(line_)) + " is not a number");
    if (type.kind != NumberKind::real) return number->value();
    return coordinate_of(*number, precision_, type.bytes == sizeof(double));
  }

  void end_item(FaceList& faces) {
    for (std::string_view word; !(word = take_word(line_)).empty() && !word.starts_with('#');) {
      if (has_wrapped_) throw misfit();
      odd_line_ = odd_line_.value_or(place());
      faces.omit("undeclared value", place(), quoted_word(word));
    }
    line_ = {};
  }

  void end_file(FaceList& faces) {
    while (const auto line = lines_.next()) {
      const std::string_view word = first_word(*line);
      if (!word.empty() && !word.starts_with('#') && !is_keyword(word, "comment"))
        faces.omit("line", place(), "after all that the header declares");
    }
  }

 private:
  Flaw misfit() const {
    return damaged(*odd_line_, "the line does not have the values that the header declares");
  }

  Lines lines_;
  std::string_view line_;
  MeshPrecision precision_;
  std::optional<FilePlace> odd_line_;  // the first with too few or too many values
  bool has_wrapped_ = false;
};

class BinaryBody {
 public:
  BinaryBody(std::string_view bytes, std::size_t start, std::endian order)
      : bytes_(bytes), at_(start), order_(order) {}

  FilePlace place() const { return {"byte", at_}; }
  std::size_t bytes_left() const { return bytes_.size() - at_; }
  static bool can_read(const PlyProperty& property) {
    return property.type.bytes > 0 && property.length.value_or(property.type).bytes > 0;
  }

  void start_item() const {}
  void end_item(FaceList& /*faces*/) const {}

  double next(const PlyType& type) {
    if (type.bytes > bytes_left()) throw cut_off({"byte", bytes_.size()}, too_short);
    at_ += type.bytes;
    return binary_number(bytes_.substr(at_ - type.bytes, type.bytes), type.kind, order_);
  }

  void end_file(FaceList& faces) const {
    if (!first_word(bytes_.substr(at_)).empty() || bytes_left() > 2)
      faces.omit("byte", place(), "after all that the header declares", bytes_left());
  }

 private:
  std::string_view bytes_;
  std::size_t at_;
  std::endian order_;
};

bool is_whole_below(double number, double end) {
  return number >= 0 && number < end && number == std::floor(number);
}

bool has_faces(const PlyElement& element) { return element.name == "face" || element.name == "tristrips"; }

bool is_corner_list(const PlyProperty& property) {
  return property.length && (property.name == "vertex_indices" || property.name == "vertex_index");
}

template <class Body>
class PlyReader {
 public:
  PlyReader(const PlyHeader& header, Body& body) : header_(header), body_(body) {}

  FaceList read() && {
    faces_.shares_vertices = true;
    bool is_whole = true;
    for (const PlyElement& element : header_.elements) {
      if (element.count == 0) continue;
      note_omissions(element);
      const auto unknown = std::ranges::find_if_not(element.properties, Body::can_read);
      if (unknown != element.properties.end() && is_whole) {
        is_whole = false;
        unknown_type_ = unknown->place;
      }
      if (is_whole) {
        read_element(element);
      } else if (has_faces(element) || element.name == "vertex") {
        throw damaged(unknown_type_, "a property has an unknown type, so its size is not known");
      }
    }
    if (is_whole) body_.end_file(faces_);
    // The faces may come before the vertices.
    for (std::size_t start = 0; const Run& run : runs_) {
      const std::span numbers(numbers_.data() + start, run.end - start);
      run.is_strip ? add_strips(numbers, run.place) : add_face(numbers, run.place);
      start = run.end;
    }
    return std::move(faces_);
  }

 private:
  /// The numbers of the vertices in one item.
  struct Run {
    std::size_t end = 0;  // in numbers_
    FilePlace place;
    bool is_strip = false;
  };

  void note_omissions(const PlyElement& element) {
    if (element.name == "vertex") {
      for (const char* name : {"x", "y", "z"}) {
        if (std::ranges::count(element.properties, name, &PlyProperty::name) == 0)
          faces_.omit("missing coordinate", element.place, fmt::format("{} is taken as 0", name));
      }
    } else if (has_faces(element)) {
      if (std::ranges::none_of(element.properties, is_corner_list))
        faces_.omit("face", element.place, "no list is named vertex_indices", element.count);
    } else if (element.name == "edge") {
      faces_.omit("line element", element.place, "`edge`", element.count);
    } else if (element.name != "material" && element.name != "camera") {
      faces_.omit("unknown element", element.place, quoted_word(element.name));
    }
  }

  void read_element(const PlyElement& element) {
    if (element.properties.empty()) return;
    const bool is_vertex = element.name == "vertex";
    const bool is_face = has_faces(element);
    for (std::size_t item = 0; item < element.count; ++item) {
      body_.start_item();
      const FilePlace place = body_.place();
      if (is_vertex) faces_.vertices.emplace_back();
      for (const PlyProperty& property : element.properties) {
        if (property.length) {
          const bool has_corners = is_face && is_corner_list(property);
          read_list(property, has_corners);
          if (has_corners) runs_.push_back({numbers_.size(), place, element.name == "tristrips"});
          continue;
        }
        const double value = body_.next(property.type);
        const std::size_t axis = std::string_view("xyz").find(property.name);
        if (is_vertex && property.name.size() == 1 && axis < 3) faces_.vertices.back()[axis] = value;
      }
      body_.end_item(faces_);
    }
  }

  void read_list(const PlyProperty& property, bool has_corners) {
    const FilePlace place = body_.place();
    const double length = body_.next(*property.length);
    if (!is_whole_below(length, 1e15)) throw damaged(place, fmt::format("a list has the length {}", length));
    for (auto left = static_cast<std::int64_t>(length); left > 0; --left) {
      const double value = body_.next(property.type);
      if (has_corners) numbers_.push_back(value);
    }
  }

  void add_face(std::span<const double> numbers, const FilePlace& place) {
    std::vector<std::size_t> corners;
    for (const double number : numbers) {
      if (!is_whole_below(number, static_cast<double>(faces_.vertices.size()))) {
        throw damaged(place, fmt::format("a face uses vertex {}, of {} that count from 0", number,
                                         faces_.vertices.size()));
      }
      corners.push_back(static_cast<std::size_t>(number));
    }
    faces_.add_face(corners, place);
  }

  /// Every three in a row are a triangle, which turn left and right by turns. A -1 starts a new strip.
  void add_strips(std::span<const double> numbers, const FilePlace& place) {
    for (std::size_t last = 0, start = 0; last < numbers.size(); ++last) {
      if (numbers[last] == -1) start = last + 1;
      if (last < start + 2) continue;
      const std::size_t swap = (last - start) % 2;
      add_face(std::array{numbers[last - 2 + swap], numbers[last - 1 - swap], numbers[last]}, place);
    }
  }

  const PlyHeader& header_;
  Body& body_;
  FaceList faces_;
  std::vector<double> numbers_;
  std::vector<Run> runs_;
  FilePlace unknown_type_;
};

/// The faces, if the elements fill the bytes from `start` exactly.
std::optional<FaceList> read_if_exact(const PlyHeader& header, std::string_view bytes, std::size_t start) {
  try {
    BinaryBody body(bytes, start, *header.byte_order);
    FaceList faces = PlyReader(header, body).read();
    if (body.bytes_left() == 0) return faces;
  } catch (const Flaw&) {
    // The caller's own reading reports it.
  }
  return std::nullopt;
}

FaceList read_binary(std::string_view bytes) {
  Lines lines(bytes);
  const PlyHeader header = read_ply_header(lines);
  const std::size_t start = bytes.size() - lines.rest().size();
  // A line feed here is most often the first byte of a number, but may be an empty line after the header.
  if (lines.rest().starts_with('\n')) {
    for (const std::size_t first : {start, start + 1}) {
      if (auto faces = read_if_exact(header, bytes, first)) return std::move(*faces);
    }
  }
  BinaryBody body(bytes, start, *header.byte_order);
  return PlyReader(header, body).read();
}

}  // namespace

FaceList read_ply(std::string_view bytes, MeshPrecision precision) {
  if (is_binary_ply(bytes)) return read_binary(bytes);
  const std::string text = decode_text(std::string(bytes));
  Lines lines(text);
  const PlyHeader header = read_ply_header(lines);
  if (header.byte_order) throw damaged({"line", 1}, "it is binary, but was saved as text; export it again");
  TextBody body(lines, precision);
  return PlyReader(header, body).read();
}

}  // namespace yeenest
