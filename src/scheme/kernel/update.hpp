#pragma once

#include <string>

#include "src/scheme/kernel/coefficients.hpp"
#include "src/scheme/kernel/row_loads.hpp"
#include "src/scheme/kernel/schedule.hpp"

namespace yeenest {

class RowEnds;

/// What an update reads and changes.
struct UpdateData {
  const Block& block;
  const Coefficients& coefficients;
  RealArray& fields;
  CpmlMemory& psi;
  const char*& prefetched;  ///< how far the last call got, for a list that is taken in parts
  RowLoads* loads = nullptr;
  RowEnds* ends = nullptr;
};

/// The Yee update of some rows, on the widest vectors that the processor has.
void update_rows(const UpdateData& data, const RowTasks& tasks);

/// One step of a whole block, sample by sample: the yardstick of the fast kernel.
void plain_update(const UpdateData& data);

/// The instruction set that `update_rows` runs on here.
std::string vector_target();

}  // namespace yeenest
