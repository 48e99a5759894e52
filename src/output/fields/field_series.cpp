#include "src/output/fields/field_series.hpp"

#include <fmt/format.h>

#include <fstream>

#include "src/base/agree.hpp"
#include "src/output/fields/xdmf.hpp"
#include "src/output/names.hpp"
#include "yeenest/errors.hpp"

namespace yeenest {

FieldSeries::FieldSeries(const OutputFolder& folder, const Communicator& ranks, const Scene& scene,
                         const std::vector<ViewPart>& parts, std::string stem,
                         std::vector<std::string> arrays, bool is_packed)
    : folder_(folder),
      ranks_(ranks),
      scene_(scene),
      separate_(scene.hierarchy(), parts, "", ViewLayout::Naming::numbers, false),
      packed_(scene.hierarchy(), parts, "", ViewLayout::Naming::numbers, true),
      layout_(is_packed ? packed_ : separate_),
      stem_(std::move(stem)),
      arrays_(std::move(arrays)) {}

std::string FieldSeries::frame_file(std::int64_t number) const {
  return fmt::format("{}.{:06}.h5", stem_, number);
}

void FieldSeries::write_file(const std::string& name, const SharedDatasets& shared,
                             const Describe& describe) const {
  agree_on_root<RunError>(ranks_, [&] { folder_.make_subfolder(series_folder); });
  shared.write_file(folder_.draft_path(series_path(name)), ranks_, describe);
  agree_on_root<RunError>(ranks_, [&] { folder_.publish(series_path(name)); });
}

void FieldSeries::write_frame(const Frame& frame, const Values& values) const {
  SharedDatasets shared;
  for (std::size_t array = 0; array < arrays_.size(); ++array) {
    layout_.add_array(
        shared, arrays_[array], Element::float32, std::nullopt,
        [&values, array](std::size_t part, std::int64_t /*layer*/) { return bytes_of(values(part, array)); });
  }
  write_file(frame_file(frame.number), shared,
             [&](Hdf5File& file) { file.put("time", std::vector{frame.time}); });
}

void FieldSeries::write_mesh() const {
  SharedDatasets shared;
  layout_.add_materials(shared, scene_);
  write_file(mesh_file(), shared, [&](Hdf5File& file) { layout_.describe(file); });
}

std::string FieldSeries::index_entry(const Frame& frame, const ViewLayout& layout) const {
  return xdmf_frame(frame.time, {mesh_file(), layout_}, {frame_file(frame.number), layout}, arrays_);
}

/// A frame from before a restart has the other layout if an earlier release wrote it, or the format has
/// changed.
const ViewLayout& FieldSeries::stored_layout(const Frame& frame) const {
  if (layout_.parts().size() < 2) return layout_;
  const Hdf5File file(folder_.final_path(series_path(frame_file(frame.number))), Hdf5File::Mode::read,
                      Communicator::self());
  if (file.has(separate_.group_of(1))) return separate_;
  return file.has(packed_.group_of(1)) ? packed_ : layout_;
}

void FieldSeries::write_index(const std::vector<Frame>& frames) const {
  agree_on_root<RunError>(ranks_, [&] {
    folder_.stream_text(series_path(index_file()), [&](std::ostream& text) {
      text << xdmf_head;
      for (const Frame& frame : frames) {
        if (text) text << index_entry(frame, stored_layout(frame));
      }
      text << xdmf_tail;
    });
  });
}

/// Spaces after the tail claim the room first. So a full disk leaves the index valid, and so does a kill, but
/// for the instant of one write.
bool FieldSeries::extend_index(const Frame& frame) const {
  const auto extend = [&] {
    const std::string entry = index_entry(frame, layout_);
    std::fstream file(folder_.final_path(series_path(index_file())),
                      std::ios::in | std::ios::out | std::ios::binary | std::ios::ate);
    file << std::string(entry.size(), ' ') << std::flush;
    file.seekp(-std::ssize(entry) - std::ssize(xdmf_tail), std::ios::end);
    file << entry + std::string(xdmf_tail);
    file.close();
    return !file.fail();
  };
  return ranks_.any(ranks_.is_root() && extend());
}

}  // namespace yeenest
