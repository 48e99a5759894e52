# What certain releases of the libraries need.

# fmt 11 moved fmt::join to a header of its own. A file that forgot it would build with the older releases, and so
# pass the tests there.
if(fmt_VERSION VERSION_GREATER_EQUAL 11)
  add_compile_options("SHELL:-include fmt/ranges.h")
endif()

# Highway 1.0.3 stops at an #error if the flags, such as -march=native, call for more than plain AVX-512.
include(CheckCXXSymbolExists)
set(CMAKE_REQUIRED_QUIET ON)
unset(YEENEST_HAS_LATER_AVX512 CACHE)
check_cxx_symbol_exists(__AVX512VBMI2__ "" YEENEST_HAS_LATER_AVX512)
if(YEENEST_HAS_LATER_AVX512)
  add_compile_definitions(HWY_WANT_AVX3_DL)
endif()
