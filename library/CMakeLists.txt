# The installed library. It exports only what include/ declares.
add_library(subfloor_shared SHARED subfloor.cc)
target_link_libraries(subfloor_shared PRIVATE subfloor_methods)
target_link_options(subfloor_shared PRIVATE LINKER:--exclude-libs,ALL)
target_include_directories(subfloor_shared PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(subfloor_shared PROPERTIES
  OUTPUT_NAME subfloor EXPORT_NAME Subfloor VERSION ${PROJECT_VERSION} SOVERSION 0
  CXX_VISIBILITY_PRESET hidden)
set_target_properties(subfloor_common subfloor_methods PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
