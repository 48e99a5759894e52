// A disk that fails once, for LD_PRELOAD. Each rank counts its calls that read, write, flush or close an HDF5
// file, and lists them in the file CALL_LOG with its rank appended. The one that FAILING_CALL names as "RANK
// NUMBER" returns EIO.

#include <dlfcn.h>
#include <sys/types.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>

struct iovec;

namespace {

std::string name_of(int descriptor) {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored).filename();
}

bool fails(const char* call, int descriptor) {
  static int calls = 0;
  const char* log = secure_getenv("CALL_LOG");
  const char* failing = secure_getenv("FAILING_CALL");
  if (log == nullptr || failing == nullptr) return false;
  const std::string name = name_of(descriptor);
  if (!name.ends_with(".h5") && !name.ends_with(".h5.partial")) return false;
  const char* launched_as = secure_getenv("OMPI_COMM_WORLD_RANK");
  const std::string rank = launched_as == nullptr ? "0" : launched_as;
  if (std::FILE* file = std::fopen((log + rank).c_str(), "a")) {
    std::fprintf(file, "%s %s\n", call, name.c_str());
    std::fclose(file);
  }
  return rank + " " + std::to_string(++calls) == failing;
}

template <class Result, class... Arguments>
Result pass_on(const char* call, int descriptor, Arguments... arguments) {
  if (!fails(call, descriptor))
    return reinterpret_cast<Result (*)(int, Arguments...)>(dlsym(RTLD_NEXT, call))(descriptor, arguments...);
  errno = EIO;
  return -1;
}

}  // namespace

extern "C" {

ssize_t read(int file, void* data, size_t size) { return pass_on<ssize_t>("read", file, data, size); }
ssize_t write(int file, const void* data, size_t size) { return pass_on<ssize_t>("write", file, data, size); }
int fsync(int file) { return pass_on<int>("fsync", file); }
int close(int file) { return pass_on<int>("close", file); }
int ftruncate(int file, off_t size) { return pass_on<int>("ftruncate", file, size); }

ssize_t readv(int file, const iovec* parts, int count) {
  return pass_on<ssize_t>("readv", file, parts, count);
}
ssize_t writev(int file, const iovec* parts, int count) {
  return pass_on<ssize_t>("writev", file, parts, count);
}

ssize_t pread(int file, void* data, size_t size, off_t at) {
  return pass_on<ssize_t>("pread", file, data, size, at);
}
ssize_t pwrite(int file, const void* data, size_t size, off_t at) {
  return pass_on<ssize_t>("pwrite", file, data, size, at);
}
ssize_t preadv(int file, const iovec* parts, int count, off_t at) {
  return pass_on<ssize_t>("preadv", file, parts, count, at);
}
ssize_t pwritev(int file, const iovec* parts, int count, off_t at) {
  return pass_on<ssize_t>("pwritev", file, parts, count, at);
}
}
