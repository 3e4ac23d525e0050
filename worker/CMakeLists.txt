subfloor_library(subfloor_methods
  SOURCES channel/*.cc decoder/*.cc design/*.cc design/*/*.cc detector/*.cc estimate/*.cc
          plugin/*.cc search/*.cc simd/*.cc simulate/*.cc
  LINKS subfloor_common absl::flat_hash_map absl::flat_hash_set absl::inlined_vector
        hwy::hwy PkgConfig::nauty ${CMAKE_DL_LIBS})

if(NOT SUBFLOOR_PROGRAM)
  return()
endif()

subfloor_library(subfloor_worker LIGHT
  SOURCES *.cc tasks/*.cc
  LINKS subfloor_methods subfloor_wire)
