#pragma once

#include <complex>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "decomposition/communicator.hpp"
#include "decomposition/index_box.hpp"

namespace yeenest {

using Shape = std::vector<std::int64_t>;

/// In the order of a file, where x runs fastest: z, y, x.
inline Shape shape_of(const Index3& counts) { return {counts.rbegin(), counts.rend()}; }
inline Shape shape_of(const IndexBox& box) { return {box.size(2), box.size(1), box.size(0)}; }

inline Shape after(std::int64_t first, Shape shape) {
  shape.insert(shape.begin(), first);
  return shape;
}

enum class Element { int32, int64, float32, float64, byte, complex };

template <class Value>
constexpr Element element_of() {
  if constexpr (std::is_same_v<Value, double>) return Element::float64;
  if constexpr (std::is_same_v<Value, int>) return Element::int32;
  if constexpr (std::is_same_v<Value, float>) return Element::float32;
  if constexpr (std::is_same_v<Value, std::int64_t>) return Element::int64;
  if constexpr (std::is_same_v<Value, std::complex<double>>) return Element::complex;
  return Element::byte;
}

constexpr std::int64_t element_bytes(Element element) {
  return std::array{4, 8, 4, 8, 1, 16}[static_cast<int>(element)];
}

std::string hdf5_version();

/// Whether a file could not be closed, as on a full disk. HDF5 then crashes if it is shut down, as
/// MPI_Finalize does.
bool hdf5_is_stuck();

/// An HDF5 file that all ranks have open. Creating is collective; each rank reads and writes by itself.
/// Nothing throws before check() or close(), so a rank that fails still takes part in what follows.
class Hdf5File {
 public:
  /// `lay_out` creates a file in which every dataset starts at a multiple of 8 bytes.
  enum class Mode { create, update, read, lay_out };

  Hdf5File(const std::filesystem::path& path, Mode mode, const Communicator& ranks);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  const Communicator& ranks() const { return ranks_; }

  /// Collective; every rank gives the same values.
  void create(const std::string& name, Element element, const Shape& shape);
  void put_text(const std::string& name, const std::string& text);
  void put_texts(const std::string& name, const std::vector<std::string>& texts);
  void set_attribute(const std::string& object, const std::string& name, const std::string& text);
  void set_attribute(const std::string& object, const std::string& name, std::int64_t number);

  /// Creates a dataset whose values the caller writes into the closed file. Returns the byte where they
  /// start.
  std::int64_t reserve(const std::string& name, Element element, const Shape& shape);

  /// Writes values that follow each other in a dataset, from one of its bytes on.
  void write_stretch(const std::string& name, Element element, const Shape& shape, std::int64_t start,
                     std::span<std::byte> values);

  /// Collective; the root's values are written.
  template <class Value>
  void put(const std::string& name, const Shape& shape, const Value* values) {
    create(name, element_of<Value>(), shape);
    if (ranks_.is_root()) write(name, Shape(shape.size()), shape, values);
  }

  template <class Value>
  void put(const std::string& name, const std::vector<Value>& values) {
    put(name, {std::ssize(values)}, values.data());
  }

  template <class Value>
  void write(const std::string& name, const Shape& start, const Shape& count, const Value* values) {
    transfer(name, element_of<Value>(), start, count, const_cast<Value*>(values), true);
  }

  template <class Value>
  void read(const std::string& name, const Shape& start, const Shape& count, Value* values) {
    transfer(name, element_of<Value>(), start, count, values, false);
  }

  template <class Value>
  std::vector<Value> get(const std::string& name) {
    const Shape whole = shape(name);
    std::vector<Value> values(size_of(whole));
    read(name, Shape(whole.size()), whole, values.data());
    return values;
  }

  std::string get_text(const std::string& name);

  /// Notes a failure that the caller has found.
  void fail(const std::string& cause) const;

  bool has(const std::string& name) const;
  Shape shape(const std::string& name);

  /// Collective. Both throw RunError if anything has failed on any rank.
  void check() const;
  void close();

  static std::int64_t size_of(const Shape& shape);

 private:
  using Id = std::int64_t;
  Id checked(Id result, const std::string& action) const;
  void transfer(const std::string& name, Element element, const Shape& start, const Shape& count,
                void* values, bool writing);
  void write_texts(const std::string& name, const std::vector<std::string>& texts, const Shape& shape);
  Id create_dataset(const std::string& name, Id type, const Shape& shape);
  void write_attribute(const std::string& object, const std::string& name, Id type, const void* value);

  std::filesystem::path path_;
  Communicator ranks_;
  Id file_ = -1;
  mutable std::optional<std::string> failure_;
};

}  // namespace yeenest
