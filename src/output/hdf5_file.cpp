#include "src/output/hdf5_file.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "yeenest/errors.hpp"

namespace yeenest {
namespace {

std::string innermost_error() {
  std::string text;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(kept) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &text);
  // HDF5 buries the system's own words in a long record.
  const std::string lead = "error message = '";
  const std::size_t start = text.find(lead);
  return start == std::string::npos
             ? text
             : text.substr(start + lead.size(), text.find('\'', start + lead.size()) - start - lead.size());
}

/// A dataset writes its buffer as it is closed. Why that failed waits here until the file is closed.
std::optional<std::string>& lost_write() {
  static std::optional<std::string> cause;
  return cause;
}

class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0 && H5Idec_ref(id_) < 0) lost_write() = innermost_error();
  }

  hid_t operator*() const { return id_; }

 private:
  hid_t id_;
};

hid_t new_type(Element element) {
  if (element != Element::complex) {
    return H5Tcopy(std::array{H5T_NATIVE_INT, H5T_NATIVE_INT64, H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE,
                              H5T_NATIVE_UINT8}[static_cast<int>(element)]);
  }
  // The names by which h5py knows a complex number.
  const hid_t type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
  H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE);
  H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE);
  return type;
}

/// Parallel HDF5 writes no variable-length strings.
hid_t new_text_type(std::size_t length) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, std::max<std::size_t>(length, 1));
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

bool& is_stuck() {
  static bool stuck = false;
  return stuck;
}

std::vector<hsize_t> sizes(const Shape& shape) { return {shape.begin(), shape.end()}; }

hid_t new_space(const Shape& shape) {
  return H5Screate_simple(static_cast<int>(shape.size()), sizes(shape).data(), nullptr);
}

}  // namespace

bool hdf5_is_stuck() { return is_stuck() || lost_write(); }

std::string hdf5_version() { return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE); }

Hdf5File::Hdf5File(const std::filesystem::path& path, Mode mode, const Communicator& ranks)
    : path_(path), ranks_(ranks) {
  H5dont_atexit();  // its handler crashes on a file that could not be closed, as on a full disk
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(*access, false, true);  // many cluster file systems have no locks
  if (ranks.size() > 1 && mode != Mode::read) H5Pset_fapl_mpio(*access, ranks.handle(), MPI_INFO_NULL);
  if (mode == Mode::lay_out) H5Pset_alignment(*access, 1, 8);
  file_ = checked(mode == Mode::create || mode == Mode::lay_out
                      ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, *access)
                      : H5Fopen(path.c_str(), mode == Mode::read ? H5F_ACC_RDONLY : H5F_ACC_RDWR, *access),
                  "open it");
}

Hdf5File::~Hdf5File() {
  // Closing is collective, and one rank may be unwinding alone, on its way to abort the job.
  if (file_ < 0 || (std::uncaught_exceptions() > 0 && ranks_.size() > 1)) return;
  if (H5Fclose(file_) < 0) is_stuck() = true;
}

Hdf5File::Id Hdf5File::checked(Id result, const std::string& action) const {
  if (result < 0) fail(fmt::format("cannot {}: {}", action, innermost_error()));
  return result;
}

void Hdf5File::fail(const std::string& cause) const {
  failure_ = failure_.value_or(fmt::format("{}: {}", path_.string(), cause));
}

void Hdf5File::check() const {
  if (const auto failure = ranks_.first(failure_)) throw RunError(*failure);
}

void Hdf5File::close() {
  const std::optional<std::string> lost = std::exchange(lost_write(), std::nullopt);
  if (lost) fail("cannot write it: " + *lost);
  if (ranks_.any((file_ >= 0 && checked(H5Fclose(file_), "close it") < 0) || lost)) is_stuck() = true;
  file_ = -1;
  check();
}

std::int64_t Hdf5File::size_of(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::int64_t{1}, std::multiplies{});
}

Hdf5File::Id Hdf5File::create_dataset(const std::string& name, Id type, const Shape& shape) {
  const Handle links(H5Pcreate(H5P_LINK_CREATE));
  H5Pset_create_intermediate_group(*links, 1);
  H5Pset_char_encoding(*links, H5T_CSET_UTF8);
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_fill_time(*creation, H5D_FILL_TIME_NEVER);
  H5Pset_alloc_time(*creation, H5D_ALLOC_TIME_EARLY);
  H5Pset_obj_track_times(*creation, false);
  return checked(
      H5Dcreate2(file_, name.c_str(), type, *Handle(new_space(shape)), *links, *creation, H5P_DEFAULT),
      "create " + name);
}

void Hdf5File::create(const std::string& name, Element element, const Shape& shape) {
  const Handle dataset(create_dataset(name, *Handle(new_type(element)), shape));
}

std::int64_t Hdf5File::reserve(const std::string& name, Element element, const Shape& shape) {
  const Handle dataset(create_dataset(name, *Handle(new_type(element)), shape));
  if (size_of(shape) == 0) return 0;
  return checked(static_cast<Id>(H5Dget_offset(*dataset)), "make room for " + name);
}

/// As a few boxes, each of which is one piece of the file: the rest of a row, the rest of a layer, and so on.
void Hdf5File::write_stretch(const std::string& name, Element element, const Shape& shape, std::int64_t start,
                             std::span<std::byte> values) {
  while (!values.empty()) {
    Shape corner(shape.size());
    Shape count = shape;
    std::int64_t stride = size_of(shape) * element_bytes(element);
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
      stride /= shape[axis];
      corner[axis] = start / stride % shape[axis];
      const bool has_whole_slices = start % stride == 0 && std::ssize(values) >= stride;
      count[axis] = has_whole_slices ? std::min(std::ssize(values) / stride, shape[axis] - corner[axis]) : 1;
      if (has_whole_slices) break;
    }
    transfer(name, element, corner, count, values.data(), true);
    start += size_of(count) * element_bytes(element);
    values = values.subspan(size_of(count) * element_bytes(element));
  }
}

void Hdf5File::write_texts(const std::string& name, const std::vector<std::string>& texts,
                           const Shape& shape) {
  std::size_t length = 1;
  for (const std::string& text : texts) length = std::max(length, text.size());
  // All ranks must create the same dataset, though their texts may differ, as paths do between machines.
  length = static_cast<std::size_t>(ranks_.max(ranks_.is_root() ? static_cast<double>(length) : 0));
  const Handle type(new_text_type(length));
  const Handle dataset(create_dataset(name, *type, shape));
  if (!ranks_.is_root()) return;
  std::string packed;
  for (const std::string& text : texts) packed.append(text).append(length - text.size(), '\0');
  checked(H5Dwrite(*dataset, *type, H5S_ALL, H5S_ALL, H5P_DEFAULT, packed.data()), "write " + name);
}

void Hdf5File::put_text(const std::string& name, const std::string& text) { write_texts(name, {text}, {}); }

void Hdf5File::put_texts(const std::string& name, const std::vector<std::string>& texts) {
  write_texts(name, texts, {std::ssize(texts)});
}

void Hdf5File::write_attribute(const std::string& object, const std::string& name, Id type,
                               const void* value) {
  const Handle owner(H5Oopen(file_, object.c_str(), H5P_DEFAULT));
  const Handle attribute(
      H5Acreate2(*owner, name.c_str(), type, *Handle(new_space({})), H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(*attribute, type, value), "write the attribute " + name);
}

void Hdf5File::set_attribute(const std::string& object, const std::string& name, const std::string& text) {
  write_attribute(object, name, *Handle(new_text_type(text.size())), text.c_str());
}

void Hdf5File::set_attribute(const std::string& object, const std::string& name, std::int64_t number) {
  write_attribute(object, name, H5T_NATIVE_INT64, &number);
}

void Hdf5File::transfer(const std::string& name, Element element, const Shape& start, const Shape& count,
                        void* values, bool writing) {
  if (size_of(count) == 0 || failure_) return;
  const std::string action = (writing ? "write " : "read ") + name;
  const Handle dataset(checked(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), action));
  const Handle type(new_type(element));
  const Handle in_file(H5Dget_space(*dataset));
  if (checked(H5Sget_simple_extent_ndims(*in_file) == std::ssize(count) ? 0 : -1, action) < 0) return;
  // MPI counts bytes in an int, so a large transfer goes in slices of its first axis.
  constexpr std::int64_t most_bytes = std::int64_t{1} << 29U;
  const std::int64_t layer_bytes = size_of(count) / count[0] * static_cast<std::int64_t>(H5Tget_size(*type));
  Shape at = start;
  Shape slice = count;
  for (std::int64_t done = 0; done < count[0]; done += slice[0]) {
    at[0] = start[0] + done;
    slice[0] = std::clamp<std::int64_t>(most_bytes / layer_bytes, 1, count[0] - done);
    H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, sizes(at).data(), nullptr, sizes(slice).data(), nullptr);
    const Handle in_memory(new_space(slice));
    char* first = static_cast<char*>(values) + done * layer_bytes;
    checked(writing ? H5Dwrite(*dataset, *type, *in_memory, *in_file, H5P_DEFAULT, first)
                    : H5Dread(*dataset, *type, *in_memory, *in_file, H5P_DEFAULT, first),
            action);
  }
}

std::string Hdf5File::get_text(const std::string& name) {
  const Handle dataset(checked(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), "find " + name));
  if (*dataset < 0) return "";
  const Handle type(H5Dget_type(*dataset));
  std::string text(H5Tget_size(*type), '\0');
  checked(H5Dread(*dataset, *type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()), "read " + name);
  return text.substr(0, text.find('\0'));
}

/// It goes down the path, for HDF5 takes a missing group for an error, and that must mean a read that failed.
bool Hdf5File::has(const std::string& name) const {
  for (std::size_t end = 0; end != std::string::npos;) {
    end = name.find('/', end + 1);
    if (checked(H5Lexists(file_, name.substr(0, end).c_str(), H5P_DEFAULT), "find " + name) <= 0)
      return false;
  }
  return true;
}

Shape Hdf5File::shape(const std::string& name) {
  const Handle dataset(checked(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), "find " + name));
  const Handle space(H5Dget_space(*dataset));
  const int dimensions = H5Sget_simple_extent_ndims(*space);
  if (dimensions <= 0) return {0};
  std::vector<hsize_t> extent(dimensions);
  H5Sget_simple_extent_dims(*space, extent.data(), nullptr);
  return {extent.begin(), extent.end()};
}

}  // namespace yeenest
