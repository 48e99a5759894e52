#pragma once

#include "src/output/fields/field_view.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// Reads field components as probes would: at the centres of a rank's cells in a view, or where its plane
/// crosses them.
class CellSampler {
 public:
  CellSampler(const Domain& domain, const FieldRecording& recording);

  const std::vector<ViewPart>& parts() const { return parts_; }

  /// One of the recording's components, with x running fastest; NaN in a covered cell.
  std::vector<double> read(std::size_t part, std::size_t component) const;

 private:
  struct Term {
    std::ptrdiff_t step = 0;  // in the fields, from the cell's own site
    double weight = 0;
  };

  /// A cell that the plain terms would get wrong, being covered or beside one that does not count.
  struct Exception {
    std::int64_t position = 0;
    std::size_t end = 0;  // of its terms, which follow those of the exception before
  };

  struct Reading {
    std::vector<Term> plain;
    std::vector<Exception> exceptions;
    std::vector<Term> exceptional;
  };

  std::vector<Reading> readings_of(const ViewPart& part) const;

  const Domain& domain_;
  const FieldRecording& recording_;
  std::vector<ViewPart> parts_;
  std::vector<std::vector<Reading>> readings_;  // [part][component]
};

}  // namespace yeenest
