find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

subfloor_library(subfloor_reference SOURCES reference/*.cc LINKS subfloor_methods)

add_executable(decision_digests arm/decision_digests.cc)
target_link_libraries(decision_digests PRIVATE subfloor_methods)

if(NOT SUBFLOOR_PROGRAM)
  add_executable(kernel_tests worker/decoder_test.cc worker/hard_decoder_test.cc
                 worker/noise_test.cc worker/window_test.cc)
  target_link_libraries(kernel_tests PRIVATE subfloor_reference GTest::gtest_main)
  target_compile_options(kernel_tests PRIVATE -O1)
  return()
endif()

# Tests are edited often and are slow to compile, so their units are small.
set(SUBFLOOR_UNIT_SOURCES 4)
add_executable(subfloor_tests)
subfloor_sources(subfloor_tests client/*.cc common/*.cc server/*.cc worker/*.cc)
target_link_libraries(subfloor_tests PRIVATE subfloor_client subfloor_reference GTest::gtest_main)
target_compile_options(subfloor_tests PRIVATE -O1)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  # Random123, the generator's reference, has no other implementation of ARS.
  set_source_files_properties(worker/counter_random_test.cc PROPERTIES COMPILE_OPTIONS -maes)
endif()
gtest_discover_tests(subfloor_tests NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 120)

pkg_check_modules(itpp REQUIRED IMPORTED_TARGET itpp)
add_executable(itpp_yardstick bench/itpp_yardstick.cc)
target_link_libraries(itpp_yardstick PRIVATE PkgConfig::itpp)

add_executable(simulated_workers bench/simulated_workers.cc)
target_link_libraries(simulated_workers PRIVATE subfloor_worker)

# These are compiled in every build, so that the compiler and the linter see them.
add_executable(library_example ${PROJECT_SOURCE_DIR}/examples/library/main.cc)
target_link_libraries(library_example PRIVATE subfloor_shared)

add_library(fuzz_entry OBJECT fuzz/parsers.cc)
target_link_libraries(fuzz_entry PRIVATE subfloor_wire)
if(SUBFLOOR_FUZZ)
  add_executable(fuzz_parsers ${PROJECT_SOURCE_DIR}/client/spec/fields.cc
                 ${PROJECT_SOURCE_DIR}/client/spec/job_file.cc)
  target_link_libraries(fuzz_parsers PRIVATE fuzz_entry subfloor_wire yaml-cpp)
  foreach(target subfloor_common subfloor_wire fuzz_entry fuzz_parsers)
    target_compile_options(${target} PRIVATE -O1 -g1 -D_GLIBCXX_ASSERTIONS
      -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  endforeach()
  target_link_options(fuzz_parsers PRIVATE -fsanitize=fuzzer,address,undefined)
endif()

add_executable(stage_times bench/stage_times.cc)
target_link_libraries(stage_times PRIVATE subfloor_client)

add_executable(plugin_loop bench/plugin_loop.cc)
target_link_libraries(plugin_loop PRIVATE subfloor_methods)

add_executable(critical_path bench/critical_path.cc)
target_link_libraries(critical_path PRIVATE subfloor_client GTest::gtest)
