#include "src/output/field_view.hpp"

#include <fmt/format.h>

#include "decomposition/agree.hpp"
#include "src/case/text.hpp"
#include "src/case/vec3.hpp"
#include "src/mesh/material_map.hpp"
#include "yeenest/errors.hpp"

namespace yeenest {
namespace {

constexpr std::uint8_t hidden_cell = 32;  // VTK's flag for a cell that is not drawn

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

std::vector<ViewPart> view_parts(const Hierarchy& hierarchy, const Box& box, const IndexBox& own_root_cells) {
  std::vector<ViewPart> parts;
  for (const int index : hierarchy.grids_near(box)) {
    const Grid& grid = hierarchy[index];
    ViewPart part{index, {}, {}, {}};
    for (const int a : axes) {
      const Axis& axis = grid.axis[a];
      const double low = box.min[a] + grid.tolerance;
      const double high = box.max[a] - grid.tolerance;
      const bool is_flat = low >= high;
      // A plane on a line is read in the cells above it, so a subgrid that ends there has no part in it.
      if (low > axis.lines().back() && (grid.is_interface[a][1] || !is_flat)) break;
      if (high < axis.lines().front() && !is_flat) break;
      part.cells = part.cells.with_range(a, axis.cell_at(low), axis.cell_at(is_flat ? low : high) + 1);
      part.lines[a].assign(axis.lines().begin() + part.cells.lo[a],
                           axis.lines().begin() + part.cells.hi[a] + 1);
      if (is_flat) part.lines[a].assign(2, box.min[a]);
    }
    part.own = part.cells & grid.lattice.cells_in(own_root_cells);
    if (!part.cells.empty()) parts.push_back(part);
  }
  return parts;
}

void write_view_mesh(Hdf5File& file, const std::string& group, const Scene& scene, const ViewPart& part) {
  for (const int a : axes) file.put(group + "/" + axis_name(a), part.lines[a]);
  file.set_attribute(group, "region", scene.hierarchy()[part.grid].name);
  for (const char* name : {"/permittivity", "/conductivity", "/metal"})
    file.create(group + name, Element::float32, part.shape());
  file.create(group + "/vtkGhostType", Element::byte, part.shape());
  for (const IndexBox& slab : part.own.slabs(2)) {
    const MaterialMap map(scene, part.grid, slab.nodes());
    std::map<std::string, std::vector<float>> arrays;
    std::vector<std::uint8_t> hidden;
    slab.for_each([&](const Index3& cell) {
      const Medium& medium = map.cells()[cell];
      arrays["/permittivity"].push_back(static_cast<float>(dot(medium.permittivity, all(1)) / 3));
      arrays["/conductivity"].push_back(static_cast<float>(dot(medium.conductivity, all(1)) / 3));
      // A sheet shows in the cells above it.
      const auto is_metal_face = [&](int normal) {
        const auto [a, b] = across(normal);
        return map.metal()(a, cell) && map.metal()(b, cell) && map.metal()(a, moved(cell, b, 1)) &&
               map.metal()(b, moved(cell, a, 1)) && (cell[normal] > 0 || part.grid != 0);
      };
      arrays["/metal"].push_back(Scene::is_conductor(medium) || std::ranges::any_of(axes, is_metal_face) ? 1
                                                                                                         : 0);
      hidden.push_back(map.cells().id(cell) == no_medium ? hidden_cell : 0);
    });
    const ViewPart piece{part.grid, part.cells, slab, {}};
    for (const auto& [name, values] : arrays)
      file.write(group + name, piece.own_start(), piece.own_shape(), values.data());
    file.write(group + "/vtkGhostType", piece.own_start(), piece.own_shape(), hidden.data());
  }
}

FieldSeries::FieldSeries(const OutputFolder& folder, const Communicator& ranks, const Scene& scene,
                         const std::vector<ViewPart>& parts, std::string stem,
                         std::vector<std::string> arrays)
    : folder_(folder),
      ranks_(ranks),
      scene_(scene),
      parts_(parts),
      stem_(std::move(stem)),
      arrays_(std::move(arrays)) {}

std::string FieldSeries::frame_file(std::int64_t number) const {
  return fmt::format("{}.{:06}.h5", stem_, number);
}

void FieldSeries::write_file(const std::string& name, const std::function<void(Hdf5File&)>& fill) const {
  agree_on_root<RunError>(ranks_, [&] { folder_.make_subfolder("fields"); });
  Hdf5File file(folder_.draft_path("fields/" + name), Hdf5File::Mode::create, ranks_);
  fill(file);
  file.close();
  agree_on_root<RunError>(ranks_, [&] { folder_.publish("fields/" + name); });
}

void FieldSeries::write_frame(const Frame& frame, const Values& values) const {
  write_file(frame_file(frame.number), [&](Hdf5File& file) {
    file.put("time", std::vector{frame.time});
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      for (std::size_t array = 0; array < arrays_.size(); ++array) {
        const std::string name = fmt::format("/{}/{}", part, arrays_[array]);
        file.create(name, Element::float32, parts_[part].shape());
        file.write(name, parts_[part].own_start(), parts_[part].own_shape(), values(part, array).data());
      }
    }
  });
}

void FieldSeries::write_index(const std::vector<Frame>& frames) const {
  write_file(stem_ + ".mesh.h5", [&](Hdf5File& file) {
    for (std::size_t part = 0; part < parts_.size(); ++part)
      write_view_mesh(file, fmt::format("/{}", part), scene_, parts_[part]);
  });
  agree_on_root<RunError>(ranks_, [&] { folder_.write_text("fields/" + stem_ + ".xdmf", xdmf(frames)); });
}

std::string FieldSeries::xdmf(const std::vector<Frame>& frames) const {
  const std::string mesh = stem_ + ".mesh.h5";
  std::string text =
      "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\"><Domain>\n<Grid Name=\"series\" "
      "GridType=\"Collection\" CollectionType=\"Temporal\">\n";
  for (const Frame& frame : frames) {
    text += fmt::format(
        "<Grid Name=\"regions\" GridType=\"Collection\" CollectionType=\"Spatial\"><Time Value=\"{}\"/>\n",
        frame.time);
    for (std::size_t index = 0; index < parts_.size(); ++index) {
      const ViewPart& part = parts_[index];
      // The topology counts nodes, in the order z, y, x.
      text += fmt::format(
          "<Grid Name=\"{}\" GridType=\"Uniform\">\n<Topology TopologyType=\"3DRectMesh\" Dimensions=\"{} {} "
          "{}\"/>\n<Geometry GeometryType=\"VXVYVZ\">\n",
          escaped(scene_.hierarchy()[part.grid].name), part.lines[2].size(), part.lines[1].size(),
          part.lines[0].size());
      for (const int a : axes)
        text += data_item(mesh, index, {axis_name(a)}, {std::ssize(part.lines[a])}, "Float", 8) + "\n";
      text += "</Geometry>\n";
      const auto add = [&](const std::string& file, const std::string& array, const char* type, int bytes) {
        text += fmt::format("<Attribute Name=\"{}\" Center=\"Cell\">{}</Attribute>\n", array,
                            data_item(file, index, array, part.shape(), type, bytes));
      };
      for (const std::string& array : arrays_) add(frame_file(frame.number), array, "Float", 4);
      for (const char* array : {"permittivity", "conductivity", "metal"}) add(mesh, array, "Float", 4);
      add(mesh, "vtkGhostType", "UChar", 1);
      text += "</Grid>\n";
    }
    text += "</Grid>\n";
  }
  return text + "</Grid>\n</Domain></Xdmf>\n";
}

}  // namespace yeenest
