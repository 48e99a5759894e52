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
  agree_on_root<RunError>(ranks_, [&] { folder_.make_subfolder(series_folder); });
  Hdf5File file(folder_.draft_path(series_path(name)), Hdf5File::Mode::create, ranks_);
  fill(file);
  file.close();
  agree_on_root<RunError>(ranks_, [&] { folder_.publish(series_path(name)); });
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

void FieldSeries::write_mesh() const {
  write_file(mesh_file(), [&](Hdf5File& file) {
    for (std::size_t part = 0; part < parts_.size(); ++part)
      write_view_mesh(file, fmt::format("/{}", part), scene_, parts_[part]);
  });
}

std::string FieldSeries::index_entry(const Frame& frame) const {
  return xdmf_frame(scene_.hierarchy(), parts_, mesh_file(), {frame.time, frame_file(frame.number)}, arrays_);
}

void FieldSeries::write_index(const std::vector<Frame>& frames) const {
  agree_on_root<RunError>(ranks_, [&] {
    std::string text(xdmf_head);
    for (const Frame& frame : frames) text += index_entry(frame);
    folder_.write_text(series_path(index_file()), text.append(xdmf_tail));
  });
}

/// Spaces after the tail claim the room first. So a full disk leaves the index valid, and so does a kill, but
/// for the instant of one write.
bool FieldSeries::extend_index(const Frame& frame) const {
  const auto extend = [&] {
    const std::string entry = index_entry(frame);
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
