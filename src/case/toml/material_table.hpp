#pragma once

#include <string>

#include "src/dispersion/measurement.hpp"

namespace yeenest {

/// What a case says of a table that the file itself may not.
struct MaterialTableForm {
  std::vector<std::string> columns;  ///< headings, in place of the file's
  bool has_negative_loss = false;
};

/// Reads n and k, or a permittivity, against wavelength or frequency, and gives them by ascending frequency.
/// Each header starts a block, as n and k have one each in the files of refractiveindex.info. `file` names it
/// in messages. Throws InputError.
std::vector<Measurement> parse_material_table(const std::string& text, const std::string& file,
                                              const MaterialTableForm& form);

}  // namespace yeenest
