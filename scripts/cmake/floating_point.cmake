# Fields are bit-identical on any partition only if the compiler keeps to IEEE arithmetic, whatever its default and
# the user's flags say. src/base/strict_math.cpp stops a build in which it does not.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
set(given_flags "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}")

if(CMAKE_CXX_COMPILER_ID STREQUAL "IntelLLVM")
  set(strict_math -fp-model=precise)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(strict_math -fno-fast-math -fno-unsafe-math-optimizations)
else()
  set(strict_math -fno-fast-math)
endif()
if("${given_flags} ${CMAKE_EXE_LINKER_FLAGS} ${CMAKE_SHARED_LINKER_FLAGS}" MATCHES "-Ofast")
  list(PREPEND strict_math -O3)
endif()

# GCC is strict unless it is told otherwise.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(${strict_math} $<$<CXX_COMPILER_ID:Clang>:-fdenormal-fp-math=ieee>)
elseif(NOT PROJECT_IS_TOP_LEVEL OR given_flags MATCHES "fast|math|zeros|cx-limited")
  add_compile_options(${strict_math} -fno-finite-math-only -fno-associative-math -fno-reciprocal-math -fsigned-zeros
                      -fno-cx-limited-range)
endif()
# Fast math on the line that links would add crtfastmath.o, which flushes denormals in the whole process.
add_link_options(${strict_math})

# Nor may it fuse a multiply and an add by itself.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math)
