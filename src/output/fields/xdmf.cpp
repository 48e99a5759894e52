#include "src/output/fields/xdmf.hpp"

#include <fmt/format.h>

#include "src/base/notation.hpp"
#include "src/base/text.hpp"

namespace yeenest {
namespace {

std::string escaped(const std::string& text) {
  const std::map<char, const char*> entities{{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}};
  std::string xml;
  for (const char letter : printable(text))
    xml += entities.contains(letter) ? entities.at(letter) : std::string(1, letter);
  return xml;
}

std::string data_item(const std::string& file, std::size_t part, const std::string& array, const Shape& shape,
                      const char* type, int bytes) {
  return fmt::format(
      R"(<DataItem Format="HDF" NumberType="{}" Precision="{}" Dimensions="{}">{}:/{}/{}</DataItem>)", type,
      bytes, fmt::join(shape, " "), escaped(file), part, array);
}

}  // namespace

std::string xdmf_frame(const Hierarchy& hierarchy, const std::vector<ViewPart>& parts,
                       const std::string& mesh, const XdmfFrame& frame,
                       const std::vector<std::string>& arrays) {
  std::string text = fmt::format(
      "<Grid Name=\"regions\" GridType=\"Collection\" CollectionType=\"Spatial\"><Time Value=\"{}\"/>\n",
      frame.time);
  for (std::size_t index = 0; index < parts.size(); ++index) {
    const ViewPart& part = parts[index];
    text += fmt::format(
        "<Grid Name=\"{}\" GridType=\"Uniform\">\n<Topology TopologyType=\"3DRectMesh\" Dimensions=\"{}\"/>"
        "\n<Geometry GeometryType=\"VXVYVZ\">\n",
        escaped(hierarchy[part.grid].name), fmt::join(shape_of(part.cells.nodes()), " "));
    for (const int a : axes)
      text += data_item(mesh, index, {axis_name(a)}, {std::ssize(part.lines[a])}, "Float", 8) + "\n";
    text += "</Geometry>\n";
    const auto add = [&](const std::string& file, const std::string& array, const char* type, int bytes) {
      text += fmt::format("<Attribute Name=\"{}\" Center=\"Cell\">{}</Attribute>\n", array,
                          data_item(file, index, array, part.shape(), type, bytes));
    };
    for (const std::string& array : arrays) add(frame.file, array, "Float", 4);
    for (const char* array : {"permittivity", "conductivity", "metal"}) add(mesh, array, "Float", 4);
    add(mesh, "vtkGhostType", "UChar", 1);
    text += "</Grid>\n";
  }
  return text + "</Grid>\n";
}

}  // namespace yeenest
