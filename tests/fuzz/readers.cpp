// A libFuzzer target for the reader that FUZZ_READER names in the environment: case, table, stl, obj or ply.
// Any input must give a result or an InputError, and a case that is accepted must survive being written out.

#include <cmath>
#include <cstdlib>
#include <optional>

#include "decomposition/invariant.hpp"
#include "src/base/text_file.hpp"
#include "src/case/fingerprint.hpp"
#include "src/case/toml/number_table.hpp"
#include "src/case/toml/sample_table.hpp"
#include "src/case/write_case.hpp"
#include "src/geometry/mesh_files/mesh_file.hpp"
#include "yeenest/case.hpp"
#include "yeenest/errors.hpp"

namespace yeenest {
namespace {

template <class Read>
auto unless_refused(Read read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void fuzz_case(const std::string& bytes) {
  const char* const path = "tests/data/case.toml";
  const auto model = unless_refused([&] { return parse_case(decode_text(bytes), path); });
  if (!model) return;
  const Case again = parse_case(write_case(*model).text, path);
  ensure(fingerprint(again) == fingerprint(*model), "a written case reads back");
}

void fuzz_mesh(const std::string& bytes, const std::string& format) {
  for (const MeshPrecision precision : {MeshPrecision::as_written, MeshPrecision::single}) {
    const auto mesh = unless_refused([&] { return parse_mesh(bytes, "mesh." + format, precision); });
    if (!mesh) return;
    for (const Triangle& triangle : mesh->triangles) {
      for (const auto& [x, y, z] : triangle) ensure(std::isfinite(x + y + z), "a mesh has finite corners");
    }
  }
}

}  // namespace
}  // namespace yeenest

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const named = std::getenv("FUZZ_READER");
  static const std::string reader = named == nullptr ? "case" : named;
  const std::string bytes(data, size);
  if (reader == "case") {
    yeenest::fuzz_case(bytes);
  } else if (reader == "table") {
    yeenest::unless_refused([&] { return yeenest::parse_table(yeenest::decode_text(bytes), "table.csv"); });
    yeenest::unless_refused([&] { return yeenest::parse_samples(yeenest::decode_text(bytes), "table.csv"); });
  } else {
    yeenest::fuzz_mesh(bytes, reader);
  }
  return 0;
}
