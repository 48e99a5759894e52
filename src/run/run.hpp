#pragma once

#include "yeenest/yeenest.hpp"

namespace yeenest {

/// A case that differs from another only in `floquet.theta`, and so can share its runs.
struct OtherAngle {
  Case model;
  std::filesystem::path output;
};

/// As run(). The summaries of the others follow the case's own, if it has finished. Their results are
/// written first, over any that are there. `has_progressed` if the job has done other work already.
std::vector<Summary> run_with(const Case& model, const RunOptions& options,
                              const std::vector<OtherAngle>& others, bool has_progressed);

}  // namespace yeenest
