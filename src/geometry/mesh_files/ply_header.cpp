#include "src/geometry/mesh_files/ply_header.hpp"

#include <charconv>
#include <map>

#include "src/base/text.hpp"

namespace yeenest {
namespace {

PlyType type_named(std::string_view word) {
  using enum NumberKind;
  static const std::map<std::string, PlyType> types{
      {"char", {integer, 1}},  {"int8", {integer, 1}},   {"uchar", {natural, 1}},  {"uint8", {natural, 1}},
      {"short", {integer, 2}}, {"int16", {integer, 2}},  {"ushort", {natural, 2}}, {"uint16", {natural, 2}},
      {"int", {integer, 4}},   {"int32", {integer, 4}},  {"uint", {natural, 4}},   {"uint32", {natural, 4}},
      {"int64", {integer, 8}}, {"uint64", {natural, 8}}, {"float", {real, 4}},     {"float32", {real, 4}},
      {"double", {real, 8}},   {"float64", {real, 8}},   {"double64", {real, 8}}};
  const auto known = types.find(lower_case(word));
  return known == types.end() ? PlyType{} : known->second;
}

std::optional<std::endian> read_format(std::string_view line, const FilePlace& place) {
  const std::string_view word = take_word(line);
  if (is_keyword(word, "ascii")) return std::nullopt;
  if (starts_with_keyword(word, "binary_b")) return std::endian::big;
  if (starts_with_keyword(word, "binary_")) return std::endian::little;
  throw damaged(place, "the format " + quoted_word(word) +
                           " is none of ascii, binary_little_endian and binary_big_endian");
}

PlyElement read_element(std::string_view line, const FilePlace& place) {
  PlyElement element{lower_case(take_word(line)), 0, place};
  const std::string_view count = take_word(line);
  const bool is_read =
      std::from_chars(count.data(), count.data() + count.size(), element.count).ec == std::errc{};
  if (!is_read && (element.name == "vertex" || element.name == "face"))
    throw damaged(place, "an element needs a count, and has " + quoted_word(count));
  return element;
}

PlyProperty read_property(std::string_view line, const FilePlace& place) {
  PlyProperty property{.place = place};
  if (is_keyword(first_word(line), "list")) {
    take_word(line);
    property.length = type_named(take_word(line));
  }
  property.type = type_named(take_word(line));
  property.name = lower_case(take_word(line));
  return property;
}

}  // namespace

bool is_binary_ply(std::string_view bytes) {
  Lines lines(bytes);
  while (auto line = lines.next()) {
    if (is_keyword(take_word(*line), "format")) return starts_with_keyword(take_word(*line), "binary");
  }
  return false;
}

PlyHeader read_ply_header(Lines& lines) {
  PlyHeader header;
  if (!starts_with_keyword(first_word(lines.rest()), "ply"))
    throw Flaw("is cut off or is not PLY: line 1 is not `ply`");
  bool has_format = false;
  while (auto line = lines.next()) {
    const std::string_view word = take_word(*line);
    if (is_keyword(word, "format") && !has_format) {
      header.byte_order = read_format(*line, lines.place());
      has_format = true;
    } else if (is_keyword(word, "element")) {
      header.elements.push_back(read_element(*line, lines.place()));
    } else if (is_keyword(word, "property") && !header.elements.empty()) {
      header.elements.back().properties.push_back(read_property(*line, lines.place()));
    } else if (is_keyword(word, "end_header")) {
      if (!has_format) throw damaged(lines.place(), "its header has no `format`");
      return header;
    }
  }
  throw cut_off(lines.place(), "its header has no `end_header`");
}

}  // namespace yeenest
