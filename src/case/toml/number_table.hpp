#pragma once

#include <string>
#include <vector>

#include "src/case/toml/table_heading.hpp"

namespace yeenest {

/// The numeric columns of a CSV file.
struct NumberTable {
  struct Row {
    int line = 0;
    std::vector<double> values;
  };

  /// A column that is not all numbers. That is a mistake only if a formula needs it.
  struct LeftOut {
    Heading heading;
    std::string cause;     ///< starts with the file and line
    bool is_text = false;  ///< it is not plainly meant as numbers
  };

  std::vector<Heading> columns;  ///< with the unit of their values, even if only the cells gave it
  std::vector<Row> rows;
  std::vector<LeftOut> left_out;
  std::string totals;  ///< a warning about rows of totals, if there are any
};

/// Reads a table as spreadsheets save it. Its header is the first row that names two of x, y and z. `file`
/// names it in messages. Throws InputError.
NumberTable parse_table(const std::string& text, const std::string& file);

}  // namespace yeenest
