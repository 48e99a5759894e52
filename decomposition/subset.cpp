#include "decomposition/subset.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <random>

namespace yeenest {
namespace {

MPI_Comm split(const Communicator& ranks, int number) {
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_split(ranks.handle(), number, 0, &handle);
  return handle;
}

/// Null on all ranks if any has failed. A window of MPI would not do, for all ranks must free that together,
/// and before MPI ends.
std::shared_ptr<std::byte> mapped_by_all(const Communicator& machine, std::size_t count) {
  std::string name = "/yeenest-" + std::to_string(getpid()) + "-" + std::to_string(std::random_device()());
  int file = machine.is_root() ? shm_open(name.c_str(), O_RDWR | O_CREAT | O_EXCL, S_IRUSR | S_IWUSR) : -1;
  name = machine.first(name).value_or("");
  if (!machine.is_root()) file = shm_open(name.c_str(), O_RDONLY, 0);
  machine.barrier();
  // With no name it cannot outlive the job. And a page that is first claimed when it is written could fail
  // only by a signal.
  bool has_room = true;
  if (machine.is_root() && file >= 0) {
    shm_unlink(name.c_str());
    has_room = posix_fallocate(file, 0, static_cast<off_t>(count)) == 0;
  }
  void* const start =
      mmap(nullptr, count, PROT_READ | (machine.is_root() ? PROT_WRITE : 0), MAP_SHARED, file, 0);
  if (file >= 0) close(file);
  std::shared_ptr<std::byte> bytes;
  if (start != MAP_FAILED)
    bytes.reset(static_cast<std::byte*>(start), [count](std::byte* first) { munmap(first, count); });
  return machine.any(!bytes || !has_room) ? nullptr : bytes;
}

}  // namespace

Subset::Subset(const Communicator& ranks, int number) : Subset(split(ranks, number)) {}

Subset Subset::on_machine(const Communicator& ranks) {
  MPI_Comm handle = MPI_COMM_NULL;
  MPI_Comm_split_type(ranks.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &handle);
  return Subset(handle);
}

Subset::~Subset() {
  MPI_Comm handle = ranks_.handle();
  MPI_Comm_free(&handle);
}

std::shared_ptr<const std::byte> shared_bytes(const Communicator& machine, std::size_t count,
                                              const std::function<void(std::byte*)>& fill) {
  if (const std::shared_ptr<std::byte> bytes = machine.size() > 1 ? mapped_by_all(machine, count) : nullptr) {
    if (machine.is_root()) fill(bytes.get());
    machine.barrier();
    return bytes;
  }
  const auto copy = std::make_shared<std::vector<double>>(count / sizeof(double) + 1);
  auto* const bytes = reinterpret_cast<std::byte*>(copy->data());
  if (machine.is_root()) fill(bytes);
  machine.broadcast(*copy, 0);
  return {copy, bytes};
}

}  // namespace yeenest
