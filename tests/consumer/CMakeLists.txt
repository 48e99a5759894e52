# A program outside the project: it uses an installed yeenest, or fetches one from YEENEST_GIT_URL.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

if(YEENEST_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(yeenest GIT_REPOSITORY ${YEENEST_GIT_URL} GIT_TAG ${YEENEST_GIT_TAG})
  FetchContent_MakeAvailable(yeenest)
else()
  find_package(yeenest 0.1 REQUIRED)
endif()

add_executable(cavity cavity.cpp)
target_link_libraries(cavity PRIVATE yeenest::yeenest)
