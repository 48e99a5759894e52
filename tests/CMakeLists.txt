find_package(GTest REQUIRED)

file(GLOB test_sources CONFIGURE_DEPENDS *.cpp unit/*.cpp parallel/*.cpp)
add_executable(yeenest_tests ${test_sources})
target_link_libraries(yeenest_tests PRIVATE yeenest yeenest_internals GTest::gtest GTest::gmock PkgConfig::SLEPc hwy::hwy
                                            Eigen3::Eigen)
target_compile_definitions(yeenest_tests PRIVATE YEENEST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(yeenest_tests PRIVATE -O1)

add_test(NAME unit COMMAND yeenest_tests --gtest_filter=-*Parallel*)
foreach(ranks 2 3 7)
  add_test(NAME parallel_${ranks}
           COMMAND ${MPIEXEC_EXECUTABLE} --oversubscribe --bind-to none -np ${ranks} $<TARGET_FILE:yeenest_tests>
                   --gtest_filter=*Parallel*)
endforeach()

add_executable(yeenest_host consumer/host.cpp)
target_link_libraries(yeenest_host PRIVATE yeenest MPI::MPI_CXX)
target_compile_options(yeenest_host PRIVATE -O0)
add_test(NAME host_program
         COMMAND ${MPIEXEC_EXECUTABLE} --oversubscribe --bind-to none -np 3 $<TARGET_FILE:yeenest_host> host_results)

# Built by other means; these targets give the linter their compile commands.
add_library(yeenest_outside OBJECT EXCLUDE_FROM_ALL fuzz/readers.cpp consumer/cavity.cpp faults/failing_disk.cpp)
target_link_libraries(yeenest_outside PRIVATE yeenest yeenest_internals)
