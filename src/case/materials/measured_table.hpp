#pragma once

#include "src/case/toml/value.hpp"

namespace yeenest {

const Schema& measured_table_schema();

/// Reads the `table` of the material `name` into the case's origin, for fit_tables().
void read_measured_table(const Value& value, const std::string& name);

/// Two frequencies or wavelengths, in either order.
FrequencyRange read_band(const Value& value);

/// Of the key `tolerance` of a fit.
double read_fit_tolerance(const Section& table, double fallback);

}  // namespace yeenest
