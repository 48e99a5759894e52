#include "src/output/hdf5_file.hpp"
#include "yeenest/yeenest.hpp"

namespace yeenest {

ProbeRecord read_probe(const std::filesystem::path& output, const std::string& name) {
  Hdf5File file(output / "results.h5", Hdf5File::Mode::read, Communicator(MPI_COMM_SELF));
  const std::string group = "/probes/" + path_part(name);
  ProbeRecord record;
  record.points = file.shape(group + "/position").front();
  record.time = file.get<double>(group + "/time");
  record.value = file.get<double>(group + "/value");
  if (file.has(group + "/frequency")) {
    record.frequency = file.get<double>(group + "/frequency");
    record.spectrum = file.get<std::complex<double>>(group + "/spectrum");
  }
  file.close();
  return record;
}

}  // namespace yeenest
