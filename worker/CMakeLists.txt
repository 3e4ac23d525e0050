subfloor_library(subfloor_methods
  SOURCES channel/*.cc channel/*/*.cc decoder/*.cc decoder/*/*.cc design/*/*.cc detector/*.cc
          estimate/*.cc plugin/*.cc search/*.cc simd/*.cc simulate/*.cc
          distance/*.cc threshold/*.cc tune/*.cc
  LINKS subfloor_common absl::flat_hash_map absl::flat_hash_set absl::inlined_vector
        hwy::hwy PkgConfig::nauty ${CMAKE_DL_LIBS})

if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
  # Highway's NEON target has the AES instructions. Unless the whole file has them too, GCC cannot
  # inline its vectors' constructors into those that it generates itself.
  target_compile_options(subfloor_methods PRIVATE -march=armv8-a+crypto)
endif()

if(NOT SUBFLOOR_PROGRAM)
  return()
endif()

subfloor_library(subfloor_worker LIGHT
  SOURCES *.cc tasks/*.cc
  LINKS subfloor_methods subfloor_wire)
