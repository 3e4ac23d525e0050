subfloor_library(subfloor_client LIGHT
  SOURCES commands/*.cc session/*.cc spec/*.cc
  LINKS subfloor_server subfloor_worker yaml-cpp)

add_executable(subfloor main.cc)
target_link_libraries(subfloor PRIVATE subfloor_client CLI11::CLI11)
target_compile_definitions(subfloor PRIVATE SUBFLOOR_VERSION="${PROJECT_VERSION}")
target_compile_options(subfloor PRIVATE -O0)
add_custom_command(TARGET subfloor POST_BUILD
  COMMAND subfloor completion bash > ${PROJECT_BINARY_DIR}/subfloor.bash)
