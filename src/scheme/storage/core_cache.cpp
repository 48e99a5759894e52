#include "src/scheme/storage/core_cache.hpp"

#include <algorithm>
#include <bit>
#include <fstream>
#include <string>

namespace yeenest {
namespace {

const char* const processor = "/sys/devices/system/cpu/cpu0/";

std::string first_word(const std::string& file) {
  std::string word;
  std::ifstream(processor + file) >> word;
  return word;
}

/// Those in a hexadecimal mask with commas, and at least one.
std::size_t threads_in(const std::string& file) {
  std::size_t threads = 0;
  for (const char digit : first_word(file)) {
    const std::size_t value = std::string_view("0123456789abcdef").find(digit);
    if (value != std::string_view::npos) threads += std::popcount(value);
  }
  return std::max<std::size_t>(threads, 1);
}

/// Linux lists the caches on every kind of processor, where sysconf knows only those of x86.
std::size_t find_core_cache_bytes() {
  for (int index = 0; index < 8; ++index) {
    const std::string cache = "cache/index" + std::to_string(index) + "/";
    std::size_t kilobytes = 0;
    std::ifstream(processor + cache + "size") >> kilobytes;
    if (first_word(cache + "level") != "2" || kilobytes == 0) continue;
    const std::size_t bytes =
        kilobytes * 1024 * threads_in("topology/thread_siblings") / threads_in(cache + "shared_cpu_map");
    // Below this the third level serves better than tiles that are all edge.
    return std::max(bytes, std::size_t{512} << 10U);
  }
  return std::size_t{1} << 20U;
}

}  // namespace

std::size_t core_cache_bytes() {
  static const std::size_t bytes = find_core_cache_bytes();
  return bytes;
}

}  // namespace yeenest
