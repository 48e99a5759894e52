#include <gtest/gtest.h>

#include "yeenest/yeenest.hpp"

int main(int argc, char** argv) {
  const yeenest::Session session;
  if (session.rank() != 0) GTEST_FLAG_SET(brief, true);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
