# The installed library. It exports only what include/ declares.
add_library(subfloor_shared SHARED run_job.cc subfloor.cc)
target_link_libraries(subfloor_shared PRIVATE subfloor_methods)
target_link_options(subfloor_shared PRIVATE LINKER:--exclude-libs,ALL)
target_include_directories(subfloor_shared PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(subfloor_shared PROPERTIES
  OUTPUT_NAME subfloor EXPORT_NAME Subfloor VERSION ${PROJECT_VERSION} SOVERSION 0
  CXX_VISIBILITY_PRESET hidden)
set_target_properties(subfloor_common subfloor_methods PROPERTIES CXX_VISIBILITY_PRESET hidden)

if(SUBFLOOR_PROGRAM)
  # RunJob loads it by this name, from the library's own folder.
  add_library(subfloor_jobs MODULE job_module.cc)
  target_link_libraries(subfloor_jobs PRIVATE subfloor_client)
  target_link_options(subfloor_jobs PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
  target_include_directories(subfloor_jobs PRIVATE include)
  target_compile_options(subfloor_jobs PRIVATE -O0)
  set_target_properties(subfloor_jobs PROPERTIES
    OUTPUT_NAME subfloor-jobs CXX_VISIBILITY_PRESET hidden)
  add_dependencies(subfloor_shared subfloor_jobs)
endif()
