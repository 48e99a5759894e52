#pragma once

#include "src/case/toml/value.hpp"

namespace yeenest {

const Schema& loss_tangent_schema();

/// Adds its conductivity to a material whose other keys have been read. The case's origin keeps what the
/// first release made of the material `name`, if that differs.
void add_loss_tangent(const Value& value, const std::string& name, Material& material);

/// If the `permittivity` of a material's table is complex, with the keys that mean the same.
void refuse_complex_permittivity(const Section& material);

}  // namespace yeenest
