#include <fmt/format.h>

#include "decomposition/mpi_runtime.hpp"
#include "src/base/agree.hpp"
#include "src/base/diagnostics.hpp"
#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/output/fields/field_view.hpp"
#include "src/output/names.hpp"
#include "src/output/output_folder.hpp"
#include "src/run/describe.hpp"

namespace yeenest {
namespace {

/// Through the first port, subgrid or object; but along an axis with metal sheets, through the largest.
Vec3 default_point(const Plan& plan) {
  const Case& model = plan.model();
  const Box grid_box = plan.scene().hierarchy().root().bounds();
  const std::vector<Body>& bodies = plan.scene().bodies();
  Box focus = bodies.empty() ? grid_box : bodies.back().bounds;
  if (!model.ports.empty() && plan.placement().ports.front()->has_branches()) {
    focus = model.ports.front().box;
  } else if (!model.subgrids.empty()) {
    focus = model.subgrids.front().box;
  }
  Vec3 point = center_of(overlap(focus, grid_box) ? intersection(focus, grid_box) : grid_box);
  for (const int a : axes) {
    std::map<double, double> outlines;  // many small parts count for more than one ground plane
    for (const Body& body : bodies) {
      const Box box = intersection(body.bounds, grid_box);
      const double width = std::min(extent(box, across(a)[0]), extent(box, across(a)[1]));
      if (body.is_metal && overlap(body.bounds, grid_box) && extent(box, a) < width / 20)
        outlines[center_of(box)[a]] += 1;
    }
    for (double most = 0; const auto& [position, count] : outlines) {
      if (count >= most) std::tie(most, point[a]) = std::pair{count, position};
    }
  }
  return point;
}

}  // namespace

Report preview(const Case& model, const std::filesystem::path& output, const CheckOptions& options,
               const std::optional<Vec3>& through) {
  const Communicator ranks = session_ranks();
  const Plan plan(model, ranks, options);
  const Grid& root = plan.scene().hierarchy().root();
  const Vec3 point = through.value_or(default_point(plan));
  if (!contains(grown(root.bounds(), root.tolerance), point))
    throw input_error(Code{"outside_grid"},
                      fmt::format("the point {} is outside the grid", show_point(model, point)));
  OutputFolder folder(output);
  agree_on_root<InputError>(ranks, [&] { folder.prepare(); });
  Hdf5File file(folder.draft_path(preview_name), Hdf5File::Mode::create, ranks);
  // Slices are small beside the grid, and are made a slab at a time, so one rank does it all.
  for (const int normal : axes) {
    const Box plane = flattened(root.bounds(), normal, point[normal]);
    for (const ViewPart& part :
         view_parts(plan.scene().hierarchy(), plane, ranks.is_root() ? root.cells() : IndexBox{})) {
      const std::string group = fmt::format("/slices/{}/{}", axis_name(normal), part.grid);
      write_view_mesh(file, group, plan.scene(), part);
      write_metal_edges(file, group, plan.scene(), part, normal);
    }
  }
  describe_model(file, plan);
  std::vector<Box> boxes;
  for (const RankReport& rank : plan.report().partition)
    boxes.push_back(root.bounds_of({rank.first_cell, rank.end_cell}));
  put_boxes(file, "/model/ranks", boxes);
  file.close();
  agree_on_root<RunError>(ranks, [&] { folder.publish(preview_name); });
  return plan.report();
}

}  // namespace yeenest
