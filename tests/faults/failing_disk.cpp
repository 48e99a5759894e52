// A disk that fails once, for LD_PRELOAD. Of all calls that read, write or flush a checkpoint, the one with
// the number in FAILING_CALL returns EIO. Each is listed in the file CALL_LOG.

#include <dlfcn.h>
#include <sys/types.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>

struct iovec;

namespace {

bool is_checkpoint(int descriptor) {
  std::error_code error;
  const auto path = std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), error);
  return !error && path.filename().string().starts_with("checkpoint");
}

bool fails(const char* call, int descriptor) {
  static int calls = 0;
  const char* log = secure_getenv("CALL_LOG");
  const char* failing = secure_getenv("FAILING_CALL");
  if (log == nullptr || failing == nullptr || !is_checkpoint(descriptor)) return false;
  if (std::FILE* file = std::fopen(log, "a")) {
    std::fprintf(file, "%s\n", call);
    std::fclose(file);
  }
  return std::to_string(++calls) == failing;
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
