#pragma once

#include <stdexcept>

namespace yeenest {

/// The case or the request is wrong. Thrown on all ranks alike.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The run failed. Thrown on all ranks alike; any other exception concerns one rank only.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace yeenest
