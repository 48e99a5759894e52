#include "src/output/fields/xdmf.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "src/base/text.hpp"

namespace yeenest {
namespace {

std::string escaped(const std::string& text) {
  static const std::map<char, const char*> entities{
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}};
  std::string xml;
  for (const char letter : printable(text))
    xml += entities.contains(letter) ? entities.at(letter) : std::string(1, letter);
  return xml;
}

/// A hyperslab has a start, a stride and a count. The reader gives it the shape of the part.
std::string data_item(const XdmfFile& file, const ViewLayout::Place& place, const Shape& shape,
                      Element element) {
  std::string whole =
      fmt::format(R"(<DataItem Format="HDF" NumberType="{}" Precision="{}" Dimensions="{}">{}:{}</DataItem>)",
                  element == Element::byte ? "UChar" : "Float", element_bytes(element),
                  fmt::join(place.shape, " "), escaped(file.name), place.dataset);
  if (!place.first) return whole;
  return fmt::format(
      R"(<DataItem ItemType="HyperSlab" Dimensions="{}">)"
      R"(<DataItem NumberType="Int" Precision="8" Dimensions="3 1">{} 1 {}</DataItem>{}</DataItem>)",
      fmt::join(shape, " "), *place.first, Hdf5File::size_of(shape), whole);
}

}  // namespace

std::string xdmf_frame(double time, const XdmfFile& mesh, const XdmfFile& frame,
                       const std::vector<std::string>& arrays) {
  std::string text = fmt::format(
      "<Grid Name=\"regions\" GridType=\"Collection\" CollectionType=\"Spatial\"><Time Value=\"{}\"/>\n",
      time);
  for (std::size_t index = 0; index < mesh.layout.parts().size(); ++index) {
    const ViewPart& part = mesh.layout.parts()[index];
    text += fmt::format(
        "<Grid Name=\"{}\" GridType=\"Uniform\">\n<Topology TopologyType=\"3DRectMesh\" Dimensions=\"{}\"/>"
        "\n<Geometry GeometryType=\"VXVYVZ\">\n",
        escaped(mesh.layout.region(index)), fmt::join(shape_of(part.cells.nodes()), " "));
    for (const int a : axes)
      text += data_item(mesh, mesh.layout.place_of_lines(index, a), {std::ssize(part.lines[a])},
                        Element::float64) +
              "\n";
    text += "</Geometry>\n";
    const auto add = [&](const XdmfFile& file, const std::string& array, Element element) {
      text += fmt::format("<Attribute Name=\"{}\" Center=\"Cell\">{}</Attribute>\n", array,
                          data_item(file, file.layout.place_of(index, array), part.shape(), element));
    };
    for (const std::string& array : arrays) add(frame, array, Element::float32);
    for (const char* array : {"permittivity", "conductivity", "metal"}) add(mesh, array, Element::float32);
    add(mesh, "vtkGhostType", Element::byte);
    text += "</Grid>\n";
  }
  return text + "</Grid>\n";
}

}  // namespace yeenest
