#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/base/csv.hpp"
#include "src/base/units.hpp"

namespace yeenest {

/// The number and unit of a cell, with a decimal point or a decimal comma. None for other text.
std::optional<WrittenQuantity> quantity_in(std::string cell);

/// Takes out the rows in which a spreadsheet sums up the others. Returns a warning that names them, and a
/// last row that only looks like one; empty if there is none.
std::string remove_total_rows(std::vector<CsvRecord>& records);

}  // namespace yeenest
