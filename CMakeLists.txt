cmake_minimum_required(VERSION 3.22)
project(yeenest VERSION 0.1.0 DESCRIPTION "3-D FDTD solver with stable subgrids under MPI" LANGUAGES C CXX)

option(YEENEST_TESTS "Build the tests" OFF)
option(YEENEST_WERROR "Treat warnings in the source as errors" OFF)
option(YEENEST_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(MPI_CXX_SKIP_MPICXX ON)
set(HDF5_PREFER_PARALLEL ON)
find_package(MPI 3.0 REQUIRED COMPONENTS CXX)
find_package(HDF5 1.10.3 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "yeenest needs a parallel HDF5 (Debian: libhdf5-openmpi-dev); set HDF5_ROOT to one")
endif()
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)  # asked for in find_package, it would rule out Eigen 5
  message(FATAL_ERROR "yeenest needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
find_package(fmt 9.1 REQUIRED)
find_package(hwy 1.0.3 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SLEPc REQUIRED IMPORTED_TARGET PETSc>=3.18 SLEPc>=3.18)
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser>=2.3.3)

include(scripts/cmake/floating_point.cmake)
include(scripts/cmake/library_quirks.cmake)
if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O3)  # as part of a project that names no build type
endif()
if(YEENEST_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS decomposition/*.cpp src/*.cpp)
file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
list(REMOVE_ITEM library_sources ${cli_sources})

# What the source needs beyond the public headers; the tests see it too.
add_library(yeenest_internals INTERFACE)
target_include_directories(yeenest_internals INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(yeenest_internals INTERFACE MPI::MPI_CXX fmt::fmt)

add_library(yeenest SHARED ${library_sources})
add_library(yeenest::yeenest ALIAS yeenest)
# Raise it once between two releases if a public struct has grown, so that an old binary cannot load this library.
set_target_properties(yeenest PROPERTIES SOVERSION 0.2)
target_compile_features(yeenest PUBLIC cxx_std_20)
target_compile_options(yeenest PRIVATE -fno-semantic-interposition)
target_include_directories(yeenest PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(yeenest PRIVATE $<BUILD_INTERFACE:yeenest_internals> HDF5::HDF5 PkgConfig::SLEPc Boost::headers hwy::hwy
                                      nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus
                                      Eigen3::Eigen PkgConfig::muparser ${CMAKE_DL_LIBS})
target_compile_definitions(yeenest PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4)")
set_source_files_properties(src/run/session.cpp PROPERTIES COMPILE_DEFINITIONS YEENEST_VERSION="${PROJECT_VERSION}")

add_executable(yeenest_cli ${cli_sources})
set_target_properties(yeenest_cli PROPERTIES OUTPUT_NAME yeenest EXPORT_NAME program)
target_link_libraries(yeenest_cli PRIVATE yeenest fmt::fmt Boost::program_options)
target_include_directories(yeenest_cli PRIVATE ${PROJECT_SOURCE_DIR})

# Designated initialisers leave members at their defaults on purpose, and GCC 12 misreads std::string's operator+.
foreach(target yeenest yeenest_cli)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-field-initializers
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict> $<$<BOOL:${YEENEST_WERROR}>:-Werror>)
endforeach()

if(YEENEST_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(scripts/cmake/install.cmake)
