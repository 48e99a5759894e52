#include <gtest/gtest.h>

#include <optional>

#include "yeenest/yeenest.hpp"

namespace {

// A program may keep its session in a global, which ends after the library's own statics.
std::optional<yeenest::Session> session;

}  // namespace

int main(int argc, char** argv) {
  if (session.emplace().rank() != 0) GTEST_FLAG_SET(brief, true);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
