#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "src/base/text_file.hpp"
#include "src/geometry/mesh_files/readers.hpp"
#include "src/geometry/mesh_files/single_precision.hpp"
#include "src/geometry/mesh_files/words.hpp"

namespace yeenest {
namespace {

/// Statements of looks and grouping, and those that only go with a curve or a curved surface.
constexpr std::array without_shape{"vn",       "vt",       "vp",     "vc",     "g",          "o",
                                   "s",        "mg",       "usemtl", "mtllib", "usemap",     "maplib",
                                   "c_interp", "d_interp", "bevel",  "lod",    "shadow_obj", "trace_obj",
                                   "ctech",    "stech",    "deg",    "bmat",   "step",       "parm",
                                   "curv2",    "trim",     "hole",   "scrv",   "sp",         "con"};

/// A line, and those that a backslash joins to it.
struct Statement {
  std::string_view text;  ///< after the keyword
  FilePlace place;
  std::size_t vertices_before = 0;

  /// Unless its keyword starts the line in lower case, outside a curve, it may be a remark that only looks
  /// like a statement. Damage to it then leaves the file usable.
  bool is_certain = true;
};

/// Passes over the backslashes that join lines, and stops at a comment.
std::string_view take_argument(std::string_view& text) {
  std::string_view word = take_word(text);
  while (word == "\\") word = take_word(text);
  if (word.starts_with('#')) text = word = {};
  if (word.ends_with('\\')) word.remove_suffix(1);
  return word;
}

class ObjReader {
 public:
  ObjReader(std::string_view text, MeshPrecision precision)
      : lines_(text), ends_inside_line_(!text.ends_with('\n')), precision_(precision) {}

  FaceList read() && {
    while (const auto line = lines_.next()) {
      const FilePlace place = lines_.place();
      read_statement(with_continuations(*line), place);
    }
    // A face may come before its vertices.
    for (const Statement& face : face_statements_) {
      try {
        faces_.add_face(corners_of(face), face.place);
      } catch (const Flaw&) {
        if (face.is_certain) throw;
        faces_.omit("unreadable face", face.place);
      }
    }
    return std::move(faces_);
  }

 private:
  std::string_view with_continuations(std::string_view first) {
    std::string_view last = first;
    while (last.ends_with('\\') && last.find('#') == std::string_view::npos && !lines_.rest().empty())
      last = *lines_.next();
    return {first.data(), last.data() + last.size()};
  }

  void read_statement(std::string_view line, const FilePlace& place) {
    Statement statement{line, place, faces_.vertices.size()};
    const std::string_view word = take_argument(statement.text);
    const auto is = [&](std::string_view keyword) { return is_keyword(word, keyword); };
    if (word.empty()) return;
    statement.is_certain = (line.starts_with('f') || line.starts_with('v')) && !is_in_curve_;
    if (statement.is_certain && ends_inside_line_ && lines_.rest().empty()) require_whole(word, statement);
    if (is("v")) {
      read_vertex(statement);
    } else if (is("f") || is("fo")) {
      face_statements_.push_back(statement);
    } else if (is("l") || is("p")) {
      faces_.omit(is("l") ? "line element" : "point", place);
    } else if (is("surf") || is("curv")) {
      faces_.omit(is("surf") ? "curved surface" : "curve", place);
    } else if (is("cstype") || is("end")) {
      is_in_curve_ = is("cstype");
    } else if (std::ranges::none_of(without_shape, is)) {
      faces_.omit("unknown statement", place, quoted_word(word));
    }
  }

  /// The format has no end mark, so only a cut inside a line can show.
  static void require_whole(std::string_view keyword, Statement last) {
    int arguments = 0;
    while (!take_argument(last.text).empty()) ++arguments;
    if (keyword.starts_with('v') || (keyword == "f" && arguments < 3))
      throw cut_off(last.place, "its last line is not whole");
  }

  /// Three coordinates, which a weight or a colour may follow.
  void read_vertex(Statement statement) {
    std::vector<double> values;
    for (std::string_view word; !(word = take_argument(statement.text)).empty();) {
      const std::optional<Decimal> number = take_decimal(word);
      if (number) values.push_back(coordinate_of(*number, precision_));
      if (!word.empty()) faces_.omit("unknown word", statement.place, quoted_word(word) + " in a vertex");
    }
    if (values.size() < 3) {
      if (!short_vertex_) short_vertex_ = statement.place;
      return faces_.omit("unreadable vertex line", statement.place);
    }
    const double weight = values.size() == 4 ? values[3] : 1;
    faces_.vertices.push_back({values[0] / weight, values[1] / weight, values[2] / weight});
  }

  /// Each is "vertex", or "vertex/texture/normal". A negative number counts back from the face.
  std::vector<std::size_t> corners_of(Statement face) const {
    std::vector<std::size_t> corners;
    for (std::string_view word; !(word = take_argument(face.text)).empty();) {
      std::string_view digits = word.substr(0, word.find_first_of("/#"));
      if (word.find('#') != std::string_view::npos) face.text = {};
      if (digits.empty()) continue;
      if (digits.starts_with('+')) digits.remove_prefix(1);
      std::int64_t number = 0;
      const char* const end = digits.data() + digits.size();
      if (std::from_chars(digits.data(), end, number).ptr != end || number == 0)
        throw damaged(face.place, quoted_word(word) + " is not the number of a vertex; they count from 1");
      const std::int64_t index =
          number > 0 ? number - 1 : static_cast<std::int64_t>(face.vertices_before) + number;
      if (index < 0 || index >= std::ssize(faces_.vertices)) {
        if (short_vertex_) throw damaged(*short_vertex_, "a vertex needs three numbers");
        throw damaged(face.place, fmt::format("a face uses vertex {}, of {}", number,
                                              number > 0 ? faces_.vertices.size() : face.vertices_before));
      }
      corners.push_back(index);
    }
    return corners;
  }

  Lines lines_;
  bool ends_inside_line_;
  MeshPrecision precision_;
  FaceList faces_;
  std::vector<Statement> face_statements_;
  bool is_in_curve_ = false;
  std::optional<FilePlace> short_vertex_;  // the first
};

}  // namespace

FaceList read_obj(std::string_view bytes, MeshPrecision precision) {
  const std::string text = decode_text(std::string(bytes));
  return ObjReader(text, precision).read();
}

}  // namespace yeenest
